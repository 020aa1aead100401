import { SinkError } from '#shared/base/result/errors.ts';
import type { Result } from '#shared/base/result/result.ts';
import type { Limits } from '#shared/base/settings/limits.ts';
import { tracer } from '#shared/base/telemetry/tracing.ts';
import { DoubledError, unlessDoubled } from '#shared/content/document/json/doubled.ts';
import type { SettleRules } from '#shared/content/reply/settle-rules.ts';
import { isSuccess, type OutboundRequest, type Reply, type VisitorCredentials } from '#shared/io/target/request.ts';
import type { Target } from '#shared/io/target/target.ts';
import type { Expectation } from '../extract/extract.ts';
import { openReply } from '../extract/open-reply.ts';
import { protocolFault } from '../extract/protocol-fault.ts';
import type { SettlingRead } from '../submission/submission.ts';
import type { Attempt, AttemptNeeds } from './attempt.ts';
import type { Payload } from './payload.ts';

/** What a settling read says of its write. */
export interface Finding {
  readonly outcome: 'found' | 'absent' | 'unclear';
  readonly httpStatusCode?: number;
  /** For the log: why it is unclear. */
  readonly reason?: string;
}

/** Asks the target whether a write has arrived. */
export async function lookFor(
  { url, rules }: SettlingRead,
  target: Target,
  { outbound, limits }: Pick<AttemptNeeds, 'outbound' | 'limits'>,
  visitor: VisitorCredentials,
): Promise<Finding> {
  // A proxy's copy may be from before the write.
  const headers = { 'cache-control': 'no-cache', ...(rules.found && { accept: rules.found.format.accept }) };
  const request: OutboundRequest = { target, method: 'get', url, headers };
  try {
    const reply = await tracer.span('settle', () => outbound.send(request, visitor));
    const finding = unlessDoubled(() => judge(request, reply, rules, limits));
    return {
      ...(finding instanceof DoubledError ? unclear('unreadable reply') : finding),
      httpStatusCode: reply.status,
    };
  } catch (error) {
    if (!(error instanceof SinkError)) throw error;
    return unclear(error.details.reason ?? error.code);
  }
}

/** For a visitor who is waiting: one read, at once. So soon, only "found" can be believed. */
export async function unlessFound(
  tried: Attempt,
  { request, expectation }: Payload,
  needs: AttemptNeeds,
  visitor: VisitorCredentials,
): Promise<Attempt> {
  if (tried.outcome !== 'unknown' || expectation.settle === undefined) return tried;
  const { outcome } = await lookFor(expectation.settle, request.target, needs, visitor);
  return outcome === 'found' ? { outcome: 'accepted', result: resultOfFound(expectation) } : tried;
}

export function unclear(reason?: string): Finding {
  return { outcome: 'unclear', reason };
}

/** The result of a write that was found. Its own reply is lost, and with it the values that the form would read. */
export function resultOfFound({ reads, rules, resultHeaders, passback }: Expectation): Result {
  const wantsValues = reads.length > 0 || resultHeaders.length > 0 || Boolean(rules?.get.size);
  return {
    status: 'success',
    resultAttributeData: {},
    passbackData: passback,
    resultHeaderData: {},
    warnings: wantsValues ? ['The target accepted the request, but its reply was lost.'] : undefined,
  };
}

function judge(request: OutboundRequest, reply: Reply, { found }: SettleRules, limits: Limits): Finding {
  // It may have led to a sign-in page, whose status says nothing of the write.
  const isRedirected = reply.url.href !== request.url.href;
  // A search answers with an empty list. Its 404 says that the search itself is missing.
  if (reply.status === 404 && found === undefined && !isRedirected) return { outcome: 'absent' };
  if (!isSuccess(reply.status)) return unclear();
  const fault = protocolFault(request, reply, true, limits);
  if (fault) return unclear(fault.kind);
  if (found === undefined) return isRedirected ? unclear('redirect') : { outcome: 'found' };

  const document = openReply(reply, found.format, limits);
  if (document instanceof SinkError) return unclear('unreadable reply');
  const nodes = document.top.select(found.selector).filter((node) => !node.isBlank());
  if (nodes.length === 0) return isRedirected ? unclear('redirect') : { outcome: 'absent' };
  // As a count it would mean absent, and as an id found.
  return nodes.every((node) => node.text()?.trim() === '0') ? unclear('found only 0') : { outcome: 'found' };
}
