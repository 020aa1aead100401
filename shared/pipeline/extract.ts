import type { Limits } from '../config/schema.ts';
import type { DocumentFormat, ParsedDocument } from '../document/document.ts';
import { xmlFormat } from '../document/xml/xml-format.ts';
import { fixedHeaders } from '../outbound/credentials.ts';
import { isSuccess, type Reply } from '../outbound/request.ts';
import { contextOf } from '../profile/profile.ts';
import { SinkError } from '../protocol/errors.ts';
import { errorResult, type Result } from '../protocol/result.ts';
import { decodeDocument } from '../text/charset.ts';
import { parseMediaType } from '../text/media-type.ts';
import type { BoundOperation, Plan } from './admit.ts';
import { parsing } from './uri-reader.ts';

const CREDENTIAL_HEADERS = /^(set-cookie2?|cookie|(proxy-)?(authorization|authentication-info))$/;
const LONGEST_FAULT = 2000;

export function extract(plan: Plan, reply: Reply, limits: Limits): Result {
  const { status } = reply;
  const { passback } = plan.submission;
  const common = { httpStatusCode: status, resultHeaderData: pickHeaders(plan, reply) };
  const failure = failureOf(reply, limits);
  if (failure !== undefined) return { ...errorResult(failure, passback), ...common };

  const format = plan.reads[0]?.profile.format;
  const document = format ? openReply(reply, format, limits) : reply.bodyError;
  const unreadable = document instanceof SinkError;
  return {
    status: 'success',
    httpStatusCode: status,
    resultAttributeData: readAttributes(plan.reads, unreadable ? undefined : document),
    passbackData: passback,
    resultHeaderData: common.resultHeaderData,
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
  reads: readonly BoundOperation[],
  document: ParsedDocument | undefined,
): Record<string, string> {
  const context = document && reads[0] && contextOf(reads[0].profile, document);
  const distinct = new Map(reads.map((read) => [read.attribute, read]));
  return Object.fromEntries(
    Array.from(distinct, ([name, { selector, definition }]) => [
      name,
      context?.select(selector)[0]?.text() ?? definition.fallback ?? '',
    ]),
  );
}

function pickHeaders({ submission, target }: Plan, { headers }: Reply): Record<string, string> {
  return Object.fromEntries(
    submission.resultHeaders.flatMap((spelling) => {
      const name = spelling.toLowerCase();
      const value = Object.hasOwn(headers, name) ? headers[name] : undefined;
      // A target that echoes a header we sent would show the credential in it.
      const secret = CREDENTIAL_HEADERS.test(name) || fixedHeaders(target.settings)[name] === value;
      return value === undefined || secret ? [] : [[spelling, String(value)]];
    }),
  );
}
