import { describeErrors, MAY_HAVE_ARRIVED, REFUSED, SinkError } from '#shared/base/result/errors.ts';
import type { Limits } from '#shared/base/settings/limits.ts';
import type { ParsedDocument } from '#shared/content/document/document.ts';
import { DoubledError, unlessDoubled } from '#shared/content/document/json/doubled.ts';
import type { FieldClues } from '#shared/content/reply/field-finder.ts';
import { sortMessages } from '#shared/content/reply/field-finder.ts';
import { LONGEST_MESSAGE, messagesIn } from '#shared/content/reply/messages.ts';
import type { ReplyRules } from '#shared/content/reply/rules.ts';
import { finds } from '#shared/content/reply/rules.ts';
import { serviceMessages } from '#shared/io/odata/replies.ts';
import type { OutboundRequest, Reply } from '#shared/io/target/request.ts';
import { isSuccess } from '#shared/io/target/request.ts';
import { protocolFault } from './protocol-fault.ts';
/** The cause of a failure that only the status tells of. */
export const BY_STATUS = 'status';

// These come from a gateway, or from a target that is not ready, so their bodies say nothing of the write.
const GATEWAY_STATUSES = [502, 503, 504];

/** Why a reply is no success by its status or its protocol. `detailsOf` reads the form's own values out of a fault. */
export function failureOf(
  request: OutboundRequest,
  reply: Reply,
  limits: Limits,
  {
    statuses = [],
    detailsOf,
  }: {
    readonly statuses?: readonly number[];
    readonly detailsOf?: (fault: ParsedDocument) => Record<string, string>;
  } = {},
): SinkError | undefined {
  const { status } = reply;
  const accepted = isSuccess(status) || status === 303 || statuses.includes(status);
  const fault = unlessDoubled(() => protocolFault(request, reply, accepted, limits));
  if (fault instanceof DoubledError) return accepted ? unreadable(status, fault) : failureByStatus(status, request);
  if (fault === undefined) return accepted ? undefined : failureByStatus(status, request);
  return new SinkError(
    fault.kind === 'odata error' && status >= 500 ? 'target_failed' : 'target_rejected',
    fault.message.slice(0, LONGEST_MESSAGE),
    {
      httpStatusCode: status,
      fault: { code: fault.code.slice(0, LONGEST_MESSAGE), details: detailsOf?.(fault.document) ?? {} },
      reason: fault.kind,
    },
  );
}

/** What a form's `reply` makes of the answer. `failure` is what its status or protocol has said already. */
export function failureByRules(
  rules: ReplyRules,
  clues: FieldClues | undefined,
  { status, body }: Reply,
  document: ParsedDocument | SinkError,
  failure: SinkError | undefined,
): SinkError | undefined {
  if (failure && GATEWAY_STATUSES.includes(status)) return failure;
  if (document instanceof SinkError) {
    const hasNoContent = body.length === 0 && (status === 204 || !isSuccess(status));
    const isUndecided = rules.failUnless !== undefined || (rules.failIf !== undefined && !hasNoContent);
    return failure ?? (isUndecided ? unreadable(status, document) : undefined);
  }
  const verdict = unlessDoubled(() => refusalIn(document, rules, clues, status, failure));
  return verdict instanceof DoubledError ? (failure ?? unreadable(status, verdict)) : verdict;
}

function refusalIn(
  document: ParsedDocument,
  rules: ReplyRules,
  clues: FieldClues | undefined,
  status: number,
  failure: SinkError | undefined,
): SinkError | undefined {
  if (failure?.details.reason === 'odata error' && rules.errors?.select.expression === 'error' && !rules.errors.message)
    return atItsFields(failure, document, clues, status);
  const messages = rules.errors && status < (rules.errors.below ?? 600) ? messagesIn(document, rules.errors) : [];
  let reason: string;
  if (messages.length > 0) reason = 'reply.errors';
  else if (rules.failIf && finds(rules.failIf, document)) reason = 'reply.failIf';
  else if (rules.failUnless && !failure && !finds(rules.failUnless, document)) reason = 'reply.failUnless';
  else return failure;

  const { errors, rest } = sortMessages(messages, clues);
  const details = { ...failure?.details, httpStatusCode: status, reason };
  if (errors.length > 0)
    return new SinkError('validation_failed', rest.join(' ') || describeErrors(errors), { ...details, errors });
  const ownWords = failure?.details.fault ? failure.message : `${REFUSED}.`;
  return new SinkError('target_rejected', rest.join(' ') || ownWords, details);
}

// Every failure of an OData service has an `error`, so only one that is about a field is known to be a refusal.
function atItsFields(
  failure: SinkError,
  document: ParsedDocument,
  clues: FieldClues | undefined,
  status: number,
): SinkError {
  const { errors, rest } = sortMessages(serviceMessages(document), clues);
  if (errors.length === 0 || status >= 500) return failure;
  const details = { ...failure.details, reason: 'reply.errors', errors };
  return new SinkError('validation_failed', rest.join(' ') || describeErrors(errors), details);
}

function unreadable(httpStatusCode: number, cause: SinkError): SinkError {
  const message = `The target's reply does not tell whether it accepted the request. ${cause.message} ${MAY_HAVE_ARRIVED}`;
  return new SinkError('target_failed', message, { httpStatusCode, reason: 'unreadable reply' });
}

function failureByStatus(status: number, { headers }: OutboundRequest): SinkError {
  const details = { httpStatusCode: status, reason: BY_STATUS };
  if (status >= 500) return new SinkError('target_failed', `The target failed, with status ${status}.`, details);
  if (status < 400)
    return new SinkError('target_rejected', `The target answered ${status}, a redirect that is not followed.`, details);
  const unmet = headers['if-none-match'] === '*' ? 'exists already' : 'has changed since it was read';
  const hint = status === 412 ? ` The resource ${unmet}.` : '';
  return new SinkError('target_rejected', `${REFUSED}, with status ${status}.${hint}`, details);
}
