import { JsonNumber, type JsonValue } from './parse.ts';

export function serialiseJson(value: JsonValue): string {
  if (value instanceof JsonNumber) return value.digits;
  if (Array.isArray(value)) return `[${value.map(serialiseJson).join(',')}]`;
  if (!(value instanceof Map)) return JSON.stringify(value);
  return `{${Array.from(value, ([name, member]) => `${JSON.stringify(name)}:${serialiseJson(member)}`).join(',')}}`;
}

/** A string is its own text. Anything else is its JSON. */
export function textOf(value: JsonValue): string {
  return typeof value === 'string' ? value : serialiseJson(value);
}
