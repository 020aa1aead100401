import { createHash } from 'node:crypto';
import { withoutWeakMark } from '#shared/io/target/etag.ts';
import type { Reply } from '#shared/io/target/request.ts';

// A proxy that compresses our answer marks its ETag: nginx as weak, Apache and Caddy with -gzip, -br or -zstd.
const MARKED = /^(?:W\/)?"([\w-]{22})(?:-[\w-]+)?"$/;

/** Our own ETag for a record, so that a target without ETags has versions too. */
export function etagOf({ headers, body }: Reply): string {
  return `"${digest(headers.etag ?? body)}"`;
}

/** Whether an If-Match or If-None-Match header names this version of a record. */
export function namesVersion(header: string, { headers: { etag }, body }: Reply): boolean {
  const sources = etag === undefined ? [body] : [withoutWeakMark(etag), `W/${withoutWeakMark(etag)}`];
  const versions = sources.map(digest);
  return header
    .split(',')
    .map((each) => each.trim())
    .some((each) => each === '*' || versions.includes(MARKED.exec(each)?.[1] ?? ''));
}

function digest(version: string | Buffer): string {
  return createHash('sha256').update(version).digest('base64url').slice(0, 22);
}
