import type { Config } from '../config/config.ts';
import { attempt } from '../delivery/attempt.ts';
import type { ParsedDocument } from '../document/document.ts';
import { xmlFormat } from '../document/xml/xml-format.ts';
import type { OutboundRequest, Reply, Sender } from '../outbound/request.ts';
import { admit } from '../pipeline/admit.ts';
import { expectationOf } from '../pipeline/extract.ts';
import { Runtime } from '../pipeline/runtime.ts';
import { buildRequest } from '../pipeline/submit.ts';
import { contextOf } from '../profile/profile.ts';
import { messageOf, SinkError } from '../protocol/errors.ts';
import type { PostedField } from '../protocol/posted-form.ts';
import { errorResult, type Result } from '../protocol/result.ts';
import { silentLogger } from '../telemetry/log.ts';
import type { Case } from './cases.ts';
import type { NamedForm } from './form.ts';
import { withListedOptions } from './listed-options.ts';
import { interpretForm } from './submission.ts';

type ExpectedRequest = Exclude<Case['request'], string | undefined>;

/** Runs one case through the real pipeline with canned replies, and lists what differs from its expectations. */
export async function runCase(example: Case, form: NamedForm, config: Config): Promise<string[]> {
  const sent: OutboundRequest[] = [];
  const runtime = new Runtime(config, silentLogger(), cannedSender(example, sent));
  let result: Result;
  try {
    const language = form.languages.find((tag) => tag === example.language) ?? form.settings.language;
    const posted = { fields: fieldsOf(example), unreadable: [] };
    const plan = admit(interpretForm(await withListedOptions(form, runtime, {}), posted, language), config);
    // Straight to the canned reply, even where the target would be queued.
    ({ result } = await attempt(await buildRequest(plan, runtime, {}), expectationOf(plan), runtime, {}));
  } catch (error) {
    if (!(error instanceof SinkError)) throw error;
    result = errorResult(error);
  }
  const unknown = Object.keys(example.fields).filter((name) => !form.rules.has(name));
  const misfits = differences('result', result, example.result);
  return [
    ...unknown.map((name) => `fields.${name}: the form has no such field`),
    ...compareRequest(sent[0], example.request, form, config),
    ...misfits,
    ...(misfits.length > 0 && result.message ? [`The result's message: ${result.message}`] : []),
  ];
}

function fieldsOf({ fields }: Case): PostedField[] {
  return Object.entries(fields).flatMap(([name, values = ['']]) =>
    values.map((value) => {
      if (typeof value === 'string') return { name, value };
      const bytes = Buffer.from(value.content);
      return { name, value: { ...value, bytes, size: bytes.length, charset: 'utf-8' } };
    }),
  );
}

function cannedSender({ reads, reply }: Case, sent: OutboundRequest[]): Sender {
  return {
    async send(request: OutboundRequest): Promise<Reply> {
      const { method, url } = request;
      if (method !== 'get') sent.push(request);
      const { status, headers, body } =
        method === 'get' ? (reads[url.pathname + url.search] ?? { status: 404, headers: {}, body: '' }) : reply;
      return { status, headers: lowerCaseNames(headers), url, body: Buffer.from(body) };
    },
    close: () => undefined,
  };
}

function compareRequest(
  request: OutboundRequest | undefined,
  expected: Case['request'],
  form: NamedForm,
  config: Config,
): string[] {
  if (expected === undefined) return [];
  if (typeof expected === 'string') return request === undefined ? [] : ['request: expected none, but one was sent'];
  if (request === undefined) return ['request: none was sent'];
  const { method, path, headers } = expected;
  const actual = { method: request.method, path: request.url.pathname + request.url.search, headers: request.headers };
  return [
    ...differences('request', actual, { method, path, headers: lowerCaseNames(headers) }),
    ...compareBody(String(request.body ?? ''), expected, form, config),
  ];
}

function compareBody(body: string, expected: ExpectedRequest, form: NamedForm, config: Config): string[] {
  const profile = config.profiles.get(form.settings.profile ?? '');
  const open = (text: string): ParsedDocument => (profile?.format ?? xmlFormat).compile(text, config.settings.limits)();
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
function differences(path: string, actual: unknown, expected: unknown): string[] {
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

function lowerCaseNames(headers: Readonly<Record<string, string>>): Record<string, string> {
  return Object.fromEntries(Object.entries(headers).map(([name, value]) => [name.toLowerCase(), value]));
}
