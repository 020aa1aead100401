import { SinkError } from '#shared/base/result/errors.ts';
import type { ParsedDocument } from '#shared/content/document/document.ts';
import { isSuccess, type Reply, type Visitor } from '#shared/io/target/request.ts';
import type { Target } from '#shared/io/target/target.ts';
import type { Runtime } from '#shared/project/runtime.ts';
import { failureOf, openReply } from '#shared/sending/extract/extract.ts';
import type { List } from './list.ts';

/** One request for one list. */
export interface Reading {
  readonly list: Pick<List, 'name' | 'target' | 'profile'> & {
    readonly settings: Pick<List['settings'], 'follow' | 'cache'>;
  };
  readonly runtime: Runtime;
  readonly visitor: Visitor;
  /** Each is said once, however many items it concerns. */
  readonly warnings: Set<string>;
}

/** The document at a URL, and where it came from after redirects. */
export async function fetchDocument(
  url: URL,
  target: Target,
  { list, runtime, visitor }: Reading,
): Promise<{ document: ParsedDocument; base: URL; reply: Reply }> {
  const { format } = list.profile;
  const reply = await runtime.outbound.read(
    { target, method: 'get', url, headers: { accept: format.accept } },
    visitor,
    list.settings.cache,
  );
  const { status } = reply;
  const failure = isSuccess(status) ? undefined : failureOf(reply, target, runtime.config.settings.limits);
  if (failure?.details.fault) throw failure;
  if (!isSuccess(status)) {
    throw new SinkError(
      status >= 500 ? 'target_failed' : 'target_rejected',
      `The target answered with status ${status}.`,
      { httpStatusCode: status },
    );
  }
  const document = openReply(reply, format, runtime.config.settings.limits);
  if (!(document instanceof SinkError)) return { document, base: reply.url, reply };
  // The caller did nothing wrong, so this is not a bad_document.
  throw document.code === 'bad_document'
    ? new SinkError('target_failed', `The target's reply cannot be read. ${document.message}`)
    : document;
}
