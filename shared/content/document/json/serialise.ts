import { JsonNumber } from '#shared/base/text/json-number.ts';
import type { SetAside } from '#shared/base/text/long-texts.ts';
import { Doubled, type JsonValue } from './parse.ts';

export function serialiseJson(value: JsonValue, setAside?: SetAside): string {
  if (value instanceof JsonNumber) return value.digits;
  if (Array.isArray(value)) return `[${value.map((element) => serialiseJson(element, setAside)).join(',')}]`;
  if (typeof value === 'string' && setAside) return jsonString(value, setAside);
  if (!(value instanceof Map)) return JSON.stringify(value);
  return `{${Array.from(value, ([name, member]) => serialiseMember(name, member, setAside)).join(',')}}`;
}

/** A file's base64 has nothing to escape, and is not copied to find that out. */
function jsonString(text: string, setAside: SetAside): string {
  return /[^\w+/=]/.test(text) ? setAside(JSON.stringify(text)) : `"${setAside(text)}"`;
}

function serialiseMember(name: string, member: JsonValue, setAside?: SetAside): string {
  if (member instanceof Doubled) return member.values.map((value) => serialiseMember(name, value)).join(',');
  return `${JSON.stringify(name)}:${serialiseJson(member, setAside)}`;
}

/** A string is its own text. Anything else is its JSON. */
export function textOf(value: JsonValue): string {
  return typeof value === 'string' ? value : serialiseJson(value);
}
