// Turns the outline of something that is always sent, once, into that of an optional part, a branch or a row.
import {
  type Alternative,
  type Condition,
  type Field,
  joined,
  type Node,
  newField,
  type Outline,
  type Step,
} from './outline.ts';

/** `isOneMember` says that its nodes are left out when empty, as one member is. Those of a sequence depend on each other. */
export function asOptional(outline: Outline, isOneMember: boolean): Outline {
  const shown = outline.fields.filter(({ visible }) => visible === undefined);
  const begun: Condition = { kind: 'begun', fields: shown };
  for (const field of shown) {
    field.isInOptionalPart = true;
    if (field.required === true) field.required = shown.length > 1 && begun;
  }
  // What such a field brings in may be a constant, by which nobody can tell that the part is empty.
  const hasSwitch = outline.fields.some(isSwitch);
  const nodes = outline.nodes.map((node): Node => {
    if (node.when) return node;
    if (!isOneMember) return { ...node, when: begun, needsCondition: !leavesItselfOut(node) };
    return hasSwitch ? { ...node, when: begun, needsCondition: true } : { ...node, keep: false };
  });
  return { ...outline, nodes };
}

export function asChoice(
  steps: readonly Step[],
  branches: readonly (readonly [Alternative, Outline])[],
  help?: string,
): Outline {
  const alternatives = branches.map(([each]) => each);
  const alwaysFills = branches.every(([, { fields }]) => fields.length > 0 && !mayBeEmpty(fields));
  const question = newField(steps, { kind: 'question', alternatives, alwaysFills }, help);
  const all = joined(
    branches.map(([{ value }, outline]) => {
      const when: Condition = { kind: 'answer', question, value };
      for (const field of outline.fields) field.visible ??= when;
      const nodes = outline.nodes.map((node) =>
        node.when ? node : { ...node, when, needsCondition: !leavesItselfOut(node) },
      );
      return { ...outline, nodes };
    }),
  );
  return { ...all, fields: [question, ...all.fields] };
}

export function asRows(steps: readonly Step[], row: Outline, min: number, max: number, help?: string): Outline {
  const group = newField(steps, { kind: 'group', cells: row.fields, min, max }, help);
  // A row has something in it, but that may be only the answer to a question.
  const hasSwitch = row.fields.some(isSwitch);
  const nodes = row.nodes.map((node) => ({ ...node, each: group, keep: node.keep && hasSwitch }));
  return { ...row, fields: [group], nodes };
}

/** Whether a container of these fields may come out empty, and so be left out. */
export function mayBeEmpty(fields: readonly Field[]): boolean {
  const isSure = (field: Field): boolean => field.visible === undefined && field.required === true && !isSwitch(field);
  return fields.length > 0 && !fields.some(isSure);
}

/** Whether filling it in may bring no value with it, but only constants. */
function isSwitch({ input }: Field): boolean {
  return input.kind === 'question' ? !input.alwaysFills : input.kind === 'marker';
}

function leavesItselfOut(node: Node): boolean {
  return !node.keep && hasReference(node);
}

function hasReference({ slot, each, children = [], entries = [] }: Node): boolean {
  return slot?.kind === 'field' || each !== undefined || [...children, ...entries].some(hasReference);
}
