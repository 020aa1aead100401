import jsep from 'jsep';
import * as z from 'zod';
import { messageOf } from '#shared/base/result/errors.ts';
import { didYouMean } from '#shared/base/text/wording.ts';
import type { Condition } from '../validation/condition-tree.ts';
import { COMPARISONS } from '../validation/condition-tree.ts';
import { isCanonicalNumber } from '../validation/number.ts';

const FUNCTIONS = ['getValue', 'isVisible', 'isEmpty', 'contains'];
const OPERATORS = [...COMPARISONS, '&&', '||'] as const;

// The part of jsep's grammar that conditions allow.
const nodeSchema = z.discriminatedUnion('type', [
  z.object({ type: z.literal('Literal'), value: z.unknown(), raw: z.string() }),
  z.object({ type: z.literal('Identifier'), name: z.string() }),
  z.object({
    type: z.literal('MemberExpression'),
    computed: z.literal(false),
    object: z.unknown(),
    property: z.object({ name: z.string() }),
  }),
  z.object({ type: z.literal('UnaryExpression'), operator: z.enum(['!', '-']), argument: z.unknown() }),
  z.object({ type: z.literal('BinaryExpression'), operator: z.string(), left: z.unknown(), right: z.unknown() }),
  z.object({
    type: z.literal('CallExpression'),
    callee: z.object({ name: z.string() }),
    arguments: z.array(z.unknown()),
  }),
]);

/** A condition's text, parsed into data. It is never run as code. */
export const condition = z.string().transform((text, context): Condition => {
  try {
    return parseCondition(text);
  } catch (error) {
    context.addIssue(`Not a valid condition: ${messageOf(error)}`);
    return z.NEVER;
  }
});

/** It throws if the text is no condition. */
export function parseCondition(text: string): Condition {
  return convert(jsep(text));
}

function convert(tree: unknown): Condition {
  const node = nodeSchema.safeParse(tree).data;
  switch (node?.type) {
    case 'Literal':
      if (typeof node.value === 'number') return number(node.raw);
      return typeof node.value === 'boolean' ? node.value : { kind: 'text', value: String(node.value ?? '') };
    case 'Identifier':
      return { kind: 'getValue', field: node.name };
    case 'MemberExpression': {
      const owner = convert(node.object);
      if (typeof owner !== 'object' || owner.kind !== 'getValue') throw new Error('a dot goes after a name.');
      return { kind: 'getValue', field: `${owner.field}.${node.property.name}` };
    }
    case 'UnaryExpression': {
      const operand = convert(node.argument);
      if (node.operator === '!') return { kind: 'not', operand };
      return number(typeof operand === 'object' && operand.kind === 'number' ? `-${operand.value}` : '-');
    }
    case 'BinaryExpression': {
      const kind = OPERATORS.find((operator) => operator === node.operator.replace(/^([=!]=)=$/, '$1'));
      if (kind === undefined) throw new Error(`there is no operator ${node.operator}.`);
      return { kind, left: convert(node.left), right: convert(node.right) };
    }
    case 'CallExpression':
      return call(node.callee.name, node.arguments.map(convert));
    default:
      throw new Error(`use fields, text in quotes, numbers, !, ${OPERATORS.join(' ')} and ${FUNCTIONS.join(', ')}.`);
  }
}

function number(value: string): Condition {
  if (isCanonicalNumber(value)) return { kind: 'number', value };
  throw new Error('write numbers as 12 or -0.5. There is no arithmetic.');
}

function call(name: string, [first, second, ...more]: readonly Condition[]): Condition {
  if (!FUNCTIONS.includes(name)) throw new Error(`there is no function ${name}.${didYouMean(name, FUNCTIONS)}`);
  const field = fieldNamedBy(first);
  const takesValue = name === 'contains';
  if (field === undefined || more.length > 0 || takesValue !== (second !== undefined)) {
    throw new Error(`${name} takes a field's name${takesValue ? ' and a value' : ''}.`);
  }
  const value: Condition = { kind: 'getValue', field };
  if (second !== undefined) return { kind: 'contains', left: value, right: second };
  if (name === 'isEmpty') return { kind: 'isEmpty', operand: value };
  return name === 'isVisible' ? { kind: 'isVisible', field } : value;
}

/** A function takes a field's name with or without quotes. */
function fieldNamedBy(argument: Condition | undefined): string | undefined {
  if (typeof argument !== 'object') return undefined;
  if (argument.kind === 'text') return argument.value;
  return argument.kind === 'getValue' ? argument.field : undefined;
}
