import { atOnce, type Steps } from '#shared/base/event-loop/slices.ts';
import { JsonNumber } from '#shared/base/text/json-number.ts';
import { quote } from '#shared/base/text/wording.ts';
import type { NodeBudget } from '../budget.ts';
import { Tokens } from './tokens.ts';

/** All the values of a member that a reply has more than once. */
export class Doubled {
  readonly values: JsonValue[];

  constructor(first: JsonValue) {
    this.values = [first];
  }
}

/** An object is a Map, which keeps the order of its members and has no prototype to pollute. */
export type JsonValue = string | boolean | null | JsonNumber | Doubled | JsonValue[] | Map<string, JsonValue>;

type Container = JsonValue[] | Map<string, JsonValue>;

const VALUES_IN_A_STEP = 4096;
const WORDS: ReadonlyMap<string, JsonValue> = new Map(Object.entries({ true: true, false: false, null: null }));

export function parseJson(text: string, budget: NodeBudget, depth = 0, keepsDoubled = false): JsonValue {
  return atOnce(parseJsonInSteps(text, budget, depth, keepsDoubled));
}

export function* parseJsonInSteps(
  text: string,
  budget: NodeBudget,
  depth: number,
  keepsDoubled: boolean,
): Steps<JsonValue> {
  const tokens = new Tokens(text);
  const top: JsonValue[] = [];
  const open: Container[] = [];
  for (let count = 1; top.length === 0 || open.length > 0; count += 1) {
    const parent = open.at(-1) ?? top;
    const name = parent instanceof Map ? readName(tokens, parent, keepsDoubled) : '';
    const value = readValue(tokens);
    budget.spend(1);
    if (!(parent instanceof Map)) parent.push(value);
    else parent.set(name, parent.has(name) ? together(parent.get(name) ?? null, value) : value);
    const isContainer = value instanceof Map || Array.isArray(value);
    if (isContainer) budget.reachDepth(depth + open.push(value));
    const hasEnded = leaveEnded(tokens, open);
    if (open.length > 0 && (hasEnded || !isContainer)) tokens.require(',', 'Comma');
    if (count % VALUES_IN_A_STEP === 0) yield;
  }
  tokens.require('', 'End of file');
  return top[0] ?? null;
}

function readName(tokens: Tokens, object: ReadonlyMap<string, JsonValue>, keepsDoubled: boolean): string {
  const name = tokens.value;
  // Readers disagree on which of the two counts.
  if (tokens.sign === '"' && object.has(name) && !keepsDoubled)
    throw tokens.error(`The member ${quote(name)} comes twice.`);
  tokens.require('"', 'Property name');
  tokens.require(':', 'Colon');
  return name;
}

/** An object or a list is given empty. */
function readValue(tokens: Tokens): JsonValue {
  const { sign, value: written } = tokens;
  let value: JsonValue | undefined;
  if (sign === '"') value = written;
  else if (sign === '{') value = new Map();
  else if (sign === '[') value = [];
  else value = /^-?\d/.test(written) ? new JsonNumber(written) : WORDS.get(written);
  if (value === undefined) throw tokens.error('Value expected.');
  tokens.advance();
  return value;
}

/** Whether any has ended here. */
function leaveEnded(tokens: Tokens, open: Container[]): boolean {
  const before = open.length;
  while (open.length > 0) {
    const isObject = open.at(-1) instanceof Map;
    if (tokens.sign === '') throw tokens.error(isObject ? 'Close brace expected.' : 'Close bracket expected.');
    if (tokens.sign !== (isObject ? '}' : ']')) break;
    open.pop();
    tokens.advance();
  }
  return open.length < before;
}

function together(earlier: JsonValue, value: JsonValue): Doubled {
  const doubled = earlier instanceof Doubled ? earlier : new Doubled(earlier);
  doubled.values.push(value);
  return doubled;
}
