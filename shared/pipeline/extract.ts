import type { Limits } from '../config/schema.ts';
import type { DocumentFormat, ParsedDocument } from '../document/document.ts';
import { xmlFormat } from '../document/xml/xml-format.ts';
import { fixedHeaders } from '../outbound/credentials.ts';
import { isSuccess, type Reply } from '../outbound/request.ts';
import type { Target } from '../outbound/target.ts';
import { contextOf, type Profile } from '../profile/profile.ts';
import { SinkError } from '../protocol/errors.ts';
import { errorResult, type Passback, type Result } from '../protocol/result.ts';
import { decodeDocument } from '../text/charset.ts';
import { parseMediaType } from '../text/media-type.ts';
import type { Plan } from './admit.ts';
import { parsing } from './uri-reader.ts';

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

export function extract(
  { profile, reads, resultHeaders, passback }: Expectation,
  target: Target,
  reply: Reply,
  limits: Limits,
): Result {
  const httpStatusCode = reply.status;
  const resultHeaderData = pickHeaders(resultHeaders, target, reply);
  const failure = failureOf(reply, limits);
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

function failureOf(reply: Reply, limits: Limits): SinkError | undefined {
  const { status, body } = reply;
  // Zero bytes mean UTF-16 or UTF-32, in which the search would miss.
  const envelope =
    body.includes('Fault') || body.subarray(0, 4).includes(0) ? openReply(reply, xmlFormat, limits) : undefined;
  const fault = envelope instanceof SinkError ? undefined : envelope?.fault();
  if (fault !== undefined) return new SinkError('target_rejected', fault.slice(0, LONGEST_FAULT));
  if (isSuccess(status) || status === 303) return undefined;
  if (status >= 500) return new SinkError('target_failed', `The target failed, with status ${status}.`);
  if (status < 400)
    return new SinkError('target_rejected', `The target answered ${status}, a redirect that is not followed.`);
  const hint = status === 412 ? ' The resource has changed since it was read.' : '';
  return new SinkError('target_rejected', `The target refused the request, with status ${status}.${hint}`);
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

function pickHeaders(spellings: readonly string[], target: Target, { headers }: Reply): Record<string, string> {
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
