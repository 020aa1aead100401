import { Doubled, JsonNumber, type JsonValue } from './parse.ts';

export function serialiseJson(value: JsonValue): string {
  if (value instanceof JsonNumber) return value.digits;
  if (Array.isArray(value)) return `[${value.map(serialiseJson).join(',')}]`;
  if (!(value instanceof Map)) return JSON.stringify(value);
  return `{${Array.from(value, ([name, member]) => serialiseMember(name, member)).join(',')}}`;
}

function serialiseMember(name: string, member: JsonValue): string {
  if (member instanceof Doubled) return member.values.map((value) => serialiseMember(name, value)).join(',');
  return `${JSON.stringify(name)}:${serialiseJson(member)}`;
}

/** A string is its own text. Anything else is its JSON. */
export function textOf(value: JsonValue): string {
  return typeof value === 'string' ? value : serialiseJson(value);
}
