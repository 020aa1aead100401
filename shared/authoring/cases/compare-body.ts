import { messageOf } from '#shared/base/result/errors.ts';
import type { Limits } from '#shared/base/settings/limits.ts';
import { familyOfType } from '#shared/base/text/media-type.ts';
import { NodeBudget } from '#shared/content/document/budget.ts';
import type { JsonValue } from '#shared/content/document/json/parse.ts';
import { parseJson } from '#shared/content/document/json/parse.ts';
import { serialiseJson, textOf } from '#shared/content/document/json/serialise.ts';
import { xmlFormat } from '#shared/content/document/xml/xml-format.ts';
import type { Profile } from '#shared/content/profile/profile.ts';
import { contextOf } from '#shared/content/profile/profile.ts';
import type { OutboundRequest } from '#shared/io/target/request.ts';
import { differences } from './differences.ts';
import type { Case } from './schema.ts';

type ExpectedRequest = Exclude<Case['request'], string | undefined>;

/** What differs between a request's body and the case's `body` and `attributes`. */
export async function compareBody(
  request: OutboundRequest,
  expected: ExpectedRequest,
  profile: Profile | undefined,
  limits: Limits,
): Promise<string[]> {
  const text = String(request.body ?? '');
  const read = (name: string): string[] | undefined => {
    const source = profile?.attributes.get(name)?.source;
    if (profile === undefined || source?.kind !== 'selected') return undefined;
    const nodes = contextOf(profile, profile.format.compile(text, limits)()).select(source.selector);
    return nodes.flatMap((node) => node.values()).map((node) => node.text() ?? '');
  };
  try {
    const [actual, wanted] =
      expected.body === undefined ? [] : await comparable(request, String(expected.body), profile, limits);
    return [
      ...(actual === wanted ? [] : [`request.body: expected ${wanted}, got ${actual}`]),
      ...Object.entries(expected.attributes).flatMap(([name, values]) =>
        differences(`request.attributes.${name}`, read(name), values),
      ),
    ];
  } catch (error) {
    return [`request.body: ${messageOf(error)}`];
  }
}

/** Both bodies, written so that layout does not count. */
async function comparable(
  { body = Buffer.alloc(0), headers }: OutboundRequest,
  expected: string,
  profile: Profile | undefined,
  limits: Limits,
): Promise<string[]> {
  const contentType = headers['content-type'] ?? '';
  const family = profile?.format.name ?? familyOfType(contentType);
  const both = [body.toString(), expected];
  const parse = (text: string): JsonValue => parseJson(text, new NodeBudget(limits));
  if (family === 'JSON') return both.map((text) => text && serialiseJson(sorted(parse(text))));
  if (family === 'XML') {
    const plain = (text: string): string =>
      xmlFormat
        .compile(text, limits)()
        .serialise()
        .replace(/^<\?xml.*\n/, '')
        .replace(/>\s+</g, '><');
    return both.map((text) => JSON.stringify(text && plain(text)));
  }
  if (family === undefined) return both.map((text) => JSON.stringify(text.replaceAll('\r\n', '\n')));
  const sent = await new Response(new Uint8Array(body), { headers: { 'content-type': contentType } }).formData();
  const wanted = expected.startsWith('{') ? pairsIn(parse(expected)) : [...new URLSearchParams(expected.trim())];
  // A file stands as its name.
  const actual = Array.from(sent, ([name, value]): [string, string] => [
    name,
    typeof value === 'string' ? value : value.name,
  ]);
  return [actual, wanted].map((pairs) => JSON.stringify(pairs.toSorted(([a], [b]) => a.localeCompare(b))));
}

function sorted(value: JsonValue): JsonValue {
  if (Array.isArray(value)) return value.map(sorted);
  if (!(value instanceof Map)) return value;
  return new Map([...value].sort(([a], [b]) => a.localeCompare(b)).map(([name, member]) => [name, sorted(member)]));
}

function pairsIn(written: JsonValue): [string, string][] {
  const members = written instanceof Map ? [...written] : [];
  return members.flatMap(([name, values]) =>
    (Array.isArray(values) ? values : [values]).map((value): [string, string] => [name, textOf(value)]),
  );
}
