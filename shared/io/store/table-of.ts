import { type OperationNodeSource, ParensNode, PrimitiveValueListNode, ValuesNode } from 'kysely';

/** With `sql.join`, Kysely would make a node of every value, which takes longer than the database does. */
export function tableOf(rows: readonly (readonly unknown[])[]): OperationNodeSource {
  return { toOperationNode: () => ParensNode.create(ValuesNode.create(rows.map(PrimitiveValueListNode.create))) };
}
