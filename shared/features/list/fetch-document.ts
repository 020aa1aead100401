import { giveWay } from '#shared/base/event-loop/slices.ts';
import { UNCOUNTED_BYTES } from '#shared/base/memory/budget.ts';
import { SinkError } from '#shared/base/result/errors.ts';
import type { ParsedDocument } from '#shared/content/document/document.ts';
import type { Visitor } from '#shared/io/identity/visitor.ts';
import type { CachingSender } from '#shared/io/outbound/cache.ts';
import { isSuccess, mergeHeaders, type Reply } from '#shared/io/target/request.ts';
import type { Target } from '#shared/io/target/target.ts';
import { openReply, openReplyInSlices } from '#shared/sending/extract/open-reply.ts';
import { failureOf } from '#shared/sending/extract/refusal.ts';
import type { ScriptNeeds } from '../script/api/handler.ts';
import type { ListSource } from './list.ts';
import { parseCost } from './parse-cost.ts';
import type { Asking } from './question.ts';
import type { ListSettings } from './schema.ts';

/** A profile may have scripts. */
export interface ListNeeds extends ScriptNeeds {
  readonly outbound: CachingSender;
}

/** One request for one list. */
export interface ListRead {
  readonly list: Omit<ListSource, 'settings'> & {
    readonly settings: Pick<ListSettings, 'follow' | 'cache' | 'access'>;
  };
  readonly needs: ListNeeds;
  readonly visitor: Visitor;
  /** Each is said once, however many items it concerns. */
  readonly warnings: Set<string>;
}

export interface Fetched {
  readonly document: ParsedDocument;
  /** Where it came from, after redirects. */
  readonly base: URL;
  readonly reply: Reply;
}

/** Undefined if the target answers 204, as OData does for a link that leads nowhere. */
export async function fetchDocument(
  url: URL,
  target: Target,
  { list, needs, visitor }: ListRead,
  asking?: Asking,
): Promise<Fetched | undefined> {
  const { format } = list.profile;
  const headers = mergeHeaders({ accept: format.accept }, asking?.headers);
  const request = { target, method: asking?.method ?? 'get', url, headers, body: asking?.body, isQuery: true };
  const reply = await needs.outbound.read(request, visitor, list.settings.cache);
  const { status } = reply;
  if (status === 204) return undefined;
  await visitor.memory?.reserve(parseCost(reply.body, needs.limits));
  const isLong = reply.body.length > UNCOUNTED_BYTES;
  if (isLong) await giveWay();
  // But for a SOAP fault, a protocol's own errors come under 200 only where a body has asked.
  const failure = isSuccess(status) && request.body === undefined ? undefined : failureOf(request, reply, needs.limits);
  if (failure?.details.fault) throw failure;
  if (!isSuccess(status)) {
    throw new SinkError(
      status >= 500 ? 'target_failed' : 'target_rejected',
      `The target answered with status ${status}.`,
      { httpStatusCode: status },
    );
  }
  const document = await (isLong ? openReplyInSlices : openReply)(reply, format, needs.limits);
  if (!(document instanceof SinkError)) {
    const fault = document.fault() && failureOf(request, reply, needs.limits);
    if (fault) throw fault;
    return { document, base: reply.url, reply };
  }
  // The caller did nothing wrong, so this is not a bad_document.
  throw document.code === 'bad_document'
    ? new SinkError('target_failed', `The target's reply cannot be read. ${document.message}`)
    : document;
}
