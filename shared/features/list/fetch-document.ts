import { SinkError } from '#shared/base/result/errors.ts';
import type { ParsedDocument } from '#shared/content/document/document.ts';
import type { Visitor } from '#shared/io/identity/visitor.ts';
import type { CachingSender } from '#shared/io/outbound/cache.ts';
import { isSuccess, type Reply } from '#shared/io/target/request.ts';
import type { Target } from '#shared/io/target/target.ts';
import { failureOf, openReply } from '#shared/sending/extract/extract.ts';
import type { ScriptNeeds } from '../script/api/handler.ts';
import type { List } from './list.ts';

/** A profile may have scripts. */
export interface ListNeeds extends ScriptNeeds {
  readonly outbound: CachingSender;
}

/** One request for one list. */
export interface ListRead {
  readonly list: Pick<List, 'name' | 'target' | 'profile'> & {
    readonly settings: Pick<List['settings'], 'follow' | 'cache'>;
  };
  readonly needs: ListNeeds;
  readonly visitor: Visitor;
  /** Each is said once, however many items it concerns. */
  readonly warnings: Set<string>;
}

/** The document at a URL, and where it came from after redirects. */
export async function fetchDocument(
  url: URL,
  target: Target,
  { list, needs, visitor }: ListRead,
): Promise<{ document: ParsedDocument; base: URL; reply: Reply }> {
  const { format } = list.profile;
  const reply = await needs.outbound.read(
    { target, method: 'get', url, headers: { accept: format.accept } },
    visitor,
    list.settings.cache,
  );
  const { status } = reply;
  const failure = isSuccess(status) ? undefined : failureOf(reply, target, needs.limits);
  if (failure?.details.fault) throw failure;
  if (!isSuccess(status)) {
    throw new SinkError(
      status >= 500 ? 'target_failed' : 'target_rejected',
      `The target answered with status ${status}.`,
      { httpStatusCode: status },
    );
  }
  const document = openReply(reply, format, needs.limits);
  if (!(document instanceof SinkError)) return { document, base: reply.url, reply };
  // The caller did nothing wrong, so this is not a bad_document.
  throw document.code === 'bad_document'
    ? new SinkError('target_failed', `The target's reply cannot be read. ${document.message}`)
    : document;
}
