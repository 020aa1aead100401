import { MalformedError } from '#shared/base/text/position.ts';
import type { NodeBudget } from '../budget.ts';
import type { Filling, Fragment } from '../document.ts';
import { fillPlaceholders, placeholdersIn } from '../placeholder.ts';
import { type JsonValue, parseJson } from './parse.ts';

/** The values that a fragment stands for at a depth. They are filled in after parsing, inside strings alone. */
export function instantiate({ markup, fillings }: Fragment, depth: number, budget: NodeBudget): JsonValue[] {
  const spentBefore = budget.spent;
  const tree = parseJson(markup, budget, depth);
  if (fillings === undefined) return [tree];
  budget.spend((budget.spent - spentBefore) * (fillings.length - 1));
  return fillings.map((filling) => copy(tree, filling));
}

export function copy(value: JsonValue, filling?: Filling): JsonValue {
  if (typeof value === 'string') return fillPlaceholders(value, filling);
  if (Array.isArray(value)) return value.map((element) => copy(element, filling));
  if (!(value instanceof Map)) return value;
  return new Map(
    Array.from(value, ([name, member]) => {
      // A visitor could otherwise set any member of the object.
      if (filling && placeholdersIn(name).length > 0)
        throw new MalformedError("A value cannot be filled into a member's name.");
      return [name, copy(member, filling)];
    }),
  );
}
