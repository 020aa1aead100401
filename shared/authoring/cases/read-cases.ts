import type { KeyPath } from '#shared/base/settings/report.ts';
import type { Verbatim } from '#shared/base/settings/verbatim.ts';
import type { YamlFile } from '#shared/base/settings/yaml-file.ts';
import { JsonNumber } from '#shared/base/text/json-number.ts';
import type { Case } from './schema.ts';
import { casesSchema } from './schema.ts';
/** Reads a test file. Each body that is written as a structure becomes its JSON, with its nulls and digits. */
export function readCases(file: YamlFile): Case[] | undefined {
  const cases = file.parse(casesSchema);
  const asText = (holder: { body?: unknown } | string | undefined, at: KeyPath): void => {
    if (typeof holder === 'object' && typeof holder.body === 'object')
      holder.body = jsonOf(file.verbatim([...at, 'body']));
  };
  for (const [index, { request, reply, reads, steps }] of cases?.entries() ?? []) {
    asText(request, [index, 'request']);
    asText(reply, [index, 'reply']);
    for (const [path, read] of Object.entries(reads)) asText(read, [index, 'reads', path]);
    for (const [name, step] of Object.entries(steps)) {
      asText(step.request, [index, 'steps', name, 'request']);
      asText(step.reply, [index, 'steps', name, 'reply']);
    }
  }
  return cases;
}

function jsonOf(value: Verbatim): string {
  if (value instanceof JsonNumber) return value.digits;
  if (Array.isArray(value)) return `[${value.map(jsonOf).join(',')}]`;
  if (!(value instanceof Map)) return JSON.stringify(value);
  return `{${Array.from(value, ([name, member]) => `${JSON.stringify(name)}:${jsonOf(member)}`).join(',')}}`;
}
