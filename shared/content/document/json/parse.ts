import { printParseErrorCode, visit } from 'jsonc-parser';
import { MalformedError, positionAt } from '#shared/base/text/position.ts';
import { quote } from '#shared/base/text/wording.ts';
import type { NodeBudget } from '../budget.ts';

/** A number as it was written. A float would change big integers and decimals. */
export class JsonNumber {
  readonly digits: string;

  constructor(digits: string) {
    this.digits = digits;
  }
}

/** All the values of a member that a reply has more than once. */
export class Doubled {
  readonly values: JsonValue[];

  constructor(first: JsonValue) {
    this.values = [first];
  }
}

/** An object is a Map, which keeps the order of its members and has no prototype to pollute. */
export type JsonValue = string | boolean | null | JsonNumber | Doubled | JsonValue[] | Map<string, JsonValue>;

export function parseJson(text: string, budget: NodeBudget, depth = 0, keepsDoubled = false): JsonValue {
  const top: JsonValue[] = [];
  const open: (JsonValue[] | Map<string, JsonValue>)[] = [top];
  let key = '';
  let isDoubled = false;
  const add = (value: JsonValue): void => {
    budget.spend(1);
    const parent = open.at(-1);
    if (parent instanceof Map) parent.set(key, isDoubled ? together(parent.get(key) ?? null, value) : value);
    else parent?.push(value);
  };
  const enter = (container: JsonValue[] | Map<string, JsonValue>): void => {
    add(container);
    budget.reachDepth(depth + open.length);
    open.push(container);
  };
  visit(
    text,
    {
      onObjectBegin: () => enter(new Map()),
      onArrayBegin: () => enter([]),
      onObjectEnd: () => open.pop(),
      onArrayEnd: () => open.pop(),
      onObjectProperty: (name, offset) => {
        const parent = open.at(-1);
        isDoubled = parent instanceof Map && parent.has(name);
        // Readers disagree on which of the two counts.
        if (isDoubled && !keepsDoubled)
          throw new MalformedError(`The member ${quote(name)} comes twice.`, positionAt(text, offset));
        key = name;
      },
      onLiteralValue: (value: string | number | boolean | null, offset, length) =>
        add(typeof value === 'number' ? new JsonNumber(text.slice(offset, offset + length)) : value),
      onError: (code, offset) => {
        throw new MalformedError(
          `${printParseErrorCode(code).replace(/\B[A-Z]/g, (letter) => ` ${letter.toLowerCase()}`)}.`,
          positionAt(text, offset),
        );
      },
    },
    { disallowComments: true },
  );
  return top[0] ?? null;
}

function together(earlier: JsonValue, value: JsonValue): Doubled {
  const doubled = earlier instanceof Doubled ? earlier : new Doubled(earlier);
  doubled.values.push(value);
  return doubled;
}
