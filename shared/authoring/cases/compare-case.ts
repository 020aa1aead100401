import { messageOf } from '#shared/base/result/errors.ts';
import type { ParsedDocument } from '#shared/content/document/document.ts';
import { xmlFormat } from '#shared/content/document/xml/xml-format.ts';
import { contextOf, type Profile } from '#shared/content/profile/profile.ts';
import type { OutboundRequest } from '#shared/io/target/request.ts';
import type { Config } from '#shared/project/config.ts';
import type { Case } from './schema.ts';

type ExpectedRequest = Exclude<Case['request'], string | undefined>;

/** A write that the case has caused. */
export interface Sent {
  readonly request: OutboundRequest;
  readonly profile?: Profile;
}

export function compareRequest(sent: Sent | undefined, expected: Case['request'], config: Config): string[] {
  if (expected === undefined) return [];
  if (typeof expected === 'string') return sent === undefined ? [] : ['request: expected none, but one was sent'];
  if (sent === undefined) return ['request: none was sent'];
  const { request, profile } = sent;
  const { method, path, headers } = expected;
  const actual = { method: request.method, path: request.url.pathname + request.url.search, headers: request.headers };
  return [
    ...differences('request', actual, { method, path, headers: lowerCaseNames(headers) }),
    ...compareBody(String(request.body ?? ''), expected, profile, config),
  ];
}

function compareBody(body: string, expected: ExpectedRequest, profile: Profile | undefined, config: Config): string[] {
  const open = (text: string): ParsedDocument => (profile?.format ?? xmlFormat).compile(text, config.limits)();
  // Layout between elements does not count.
  const plain = (text: string): string =>
    text &&
    open(text)
      .serialise()
      .replace(/^<\?xml.*\n/, '')
      .replace(/>\s+</g, '><');
  const read = (name: string): string[] | undefined => {
    const source = profile?.attributes.get(name)?.source;
    return profile && source?.kind === 'selected'
      ? contextOf(profile, open(body))
          .select(source.selector)
          .flatMap((node) => node.values())
          .map((node) => node.text() ?? '')
      : undefined;
  };
  try {
    return [
      ...(expected.body === undefined ? [] : differences('request.body', plain(body), plain(expected.body))),
      ...Object.entries(expected.attributes).flatMap(([name, values]) =>
        differences(`request.attributes.${name}`, read(name), values),
      ),
    ];
  } catch (error) {
    return [`request.body: ${messageOf(error)}`];
  }
}

/** Only what `expected` names is compared, but a list must be of the same length. */
export function differences(path: string, actual: unknown, expected: unknown): string[] {
  const mismatch = [`${path}: expected ${JSON.stringify(expected)}, got ${JSON.stringify(actual) ?? 'nothing'}`];
  if (expected === undefined) return [];
  if (typeof expected !== 'object' || expected === null)
    return typeof actual !== 'object' && actual !== undefined && String(actual) === String(expected) ? [] : mismatch;
  if (typeof actual !== 'object' || actual === null) return mismatch;
  if (Array.isArray(expected) && (!Array.isArray(actual) || actual.length !== expected.length)) return mismatch;
  return Object.entries(expected).flatMap(([key, value]) =>
    differences(`${path}.${key}`, Reflect.get(actual, key), value),
  );
}

export function lowerCaseNames(headers: Readonly<Record<string, string>>): Record<string, string> {
  return Object.fromEntries(Object.entries(headers).map(([name, value]) => [name.toLowerCase(), value]));
}
