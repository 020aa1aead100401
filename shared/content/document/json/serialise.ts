import type { SetAside } from '#shared/base/text/long-texts.ts';
import { Doubled, JsonNumber, type JsonValue } from './parse.ts';

export function serialiseJson(value: JsonValue, setAside?: SetAside): string {
  if (value instanceof JsonNumber) return value.digits;
  if (Array.isArray(value)) return `[${value.map((element) => serialiseJson(element, setAside)).join(',')}]`;
  if (!(value instanceof Map)) return setAside ? setAside(JSON.stringify(value)) : JSON.stringify(value);
  return `{${Array.from(value, ([name, member]) => serialiseMember(name, member, setAside)).join(',')}}`;
}

function serialiseMember(name: string, member: JsonValue, setAside?: SetAside): string {
  if (member instanceof Doubled) return member.values.map((value) => serialiseMember(name, value)).join(',');
  return `${JSON.stringify(name)}:${serialiseJson(member, setAside)}`;
}

/** A string is its own text. Anything else is its JSON. */
export function textOf(value: JsonValue): string {
  return typeof value === 'string' ? value : serialiseJson(value);
}
