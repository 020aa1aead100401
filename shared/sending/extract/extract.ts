import { SinkError } from '#shared/base/result/errors.ts';
import { errorResult, type Passback, type Result } from '#shared/base/result/result.ts';
import type { Limits } from '#shared/base/settings/limits.ts';
import { decodeDocument } from '#shared/base/text/charset.ts';
import { parseMediaType } from '#shared/base/text/media-type.ts';
import type { DocumentFormat, ParsedDocument } from '#shared/content/document/document.ts';
import { jsonFormat } from '#shared/content/document/json/json-format.ts';
import { parsing } from '#shared/content/document/parsing.ts';
import { xmlFormat } from '#shared/content/document/xml/xml-format.ts';
import { contextOf, type Profile } from '#shared/content/profile/profile.ts';
import { serviceError } from '#shared/io/odata/replies.ts';
import { fixedHeaders } from '#shared/io/target/credentials.ts';
import { isSuccess, type Reply } from '#shared/io/target/request.ts';
import type { Target } from '#shared/io/target/target.ts';
import type { Plan } from '../admit/admit.ts';

const CREDENTIAL_HEADERS = /^(set-cookie2?|cookie|(proxy-)?(authorization|authentication-info))$/;
const LONGEST_FAULT = 2000;

/** What the form wants from the reply. It is small and plain, so that it can wait in the queue with its request. */
export interface Expectation {
  readonly profile?: Profile;
  /** Attributes of that profile. */
  readonly reads: readonly string[];
  readonly resultHeaders: readonly string[];
  readonly passback: Passback;
}

export function expectationOf({ profileOut, reads, submission: { resultHeaders, passback } }: Plan): Expectation {
  return { profile: profileOut, reads: [...new Set(reads.map(({ attribute }) => attribute))], resultHeaders, passback };
}

export function extract(expectation: Expectation, target: Target, reply: Reply, limits: Limits): Result {
  const { profile, reads, resultHeaders, passback } = expectation;
  const httpStatusCode = reply.status;
  const resultHeaderData = pickHeaders(resultHeaders, target, reply);
  const failure = failureOf(reply, target, limits, expectation);
  if (failure !== undefined) return { ...errorResult(failure, passback), httpStatusCode, resultHeaderData };

  const document = profile && reads.length > 0 ? openReply(reply, profile.format, limits) : reply.bodyError;
  const unreadable = document instanceof SinkError;
  return {
    status: 'success',
    httpStatusCode,
    resultAttributeData: readAttributes(reads, profile, unreadable ? undefined : document),
    passbackData: passback,
    resultHeaderData,
    warnings: unreadable
      ? [`The target accepted the request, but its reply cannot be read. ${document.message}`]
      : undefined,
  };
}

/** The reply's body as a document, or the reason why it is none. */
export function openReply(
  { body, headers, bodyError }: Reply,
  format: DocumentFormat,
  limits: Limits,
): ParsedDocument | SinkError {
  if (bodyError !== undefined) return bodyError;
  if (body.length === 0) return new SinkError('bad_document', 'It is empty.');
  try {
    const { charset } = parseMediaType(headers['content-type']);
    return parsing(`The ${format.name}`, () => format.compile(decodeDocument({ bytes: body, charset }), limits)());
  } catch (error) {
    if (error instanceof SinkError) return error;
    throw error;
  }
}

/** Why a reply is no success, in the target's own words where its protocol has them. */
export function failureOf(reply: Reply, target: Target, limits: Limits, wanted?: Expectation): SinkError | undefined {
  const { status, body } = reply;
  const accepted = isSuccess(status) || status === 303;
  const isOData = target.settings.odata && !accepted;
  const format = isOData && /^\s*\{/.test(body.toString('latin1', 0, 64)) ? jsonFormat : xmlFormat;
  // Zero bytes mean UTF-16 or UTF-32, in which the search would miss.
  const opened =
    isOData || body.includes('Fault') || body.subarray(0, 4).includes(0) ? openReply(reply, format, limits) : undefined;
  const document = opened instanceof SinkError ? undefined : opened;
  const fault = document && (isOData ? serviceError(document, format) : document.fault());
  if (fault === undefined) return accepted ? undefined : failureByStatus(status);
  const { reads = [], profile } = wanted ?? {};
  const values = profile?.format === format ? Object.entries(readAttributes(reads, profile, document)) : [];
  const details = Object.fromEntries(
    values.filter(([name, value]) => value !== (profile?.attributes.get(name)?.fallback ?? '')),
  );
  return new SinkError(
    isOData && status >= 500 ? 'target_failed' : 'target_rejected',
    fault.message.slice(0, LONGEST_FAULT),
    {
      httpStatusCode: status,
      fault: { code: fault.code.slice(0, LONGEST_FAULT), details },
    },
  );
}

function failureByStatus(status: number): SinkError {
  const details = { httpStatusCode: status };
  if (status >= 500) return new SinkError('target_failed', `The target failed, with status ${status}.`, details);
  if (status < 400)
    return new SinkError('target_rejected', `The target answered ${status}, a redirect that is not followed.`, details);
  const hint = status === 412 ? ' The resource has changed since it was read.' : '';
  return new SinkError('target_rejected', `The target refused the request, with status ${status}.${hint}`, details);
}

function readAttributes(
  names: readonly string[],
  profile: Profile | undefined,
  document: ParsedDocument | undefined,
): Record<string, string> {
  const context = document && profile && contextOf(profile, document);
  return Object.fromEntries(
    names.map((name) => {
      // The profile may have changed while the request was queued.
      const { source, fallback = '' } = profile?.attributes.get(name) ?? {};
      return [
        name,
        (source?.kind === 'selected' ? context?.select(source.selector)[0]?.text() : undefined) ?? fallback,
      ];
    }),
  );
}

export function pickHeaders(spellings: readonly string[], target: Target, { headers }: Reply): Record<string, string> {
  return Object.fromEntries(
    spellings.flatMap((spelling) => {
      const name = spelling.toLowerCase();
      const value = Object.hasOwn(headers, name) ? headers[name] : undefined;
      // A target that echoes a header we sent would show the credential in it.
      const secret = CREDENTIAL_HEADERS.test(name) || fixedHeaders(target.settings)[name] === value;
      return value === undefined || secret ? [] : [[spelling, String(value)]];
    }),
  );
}
