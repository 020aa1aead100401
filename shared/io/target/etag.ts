import type { HeaderMap } from './request.ts';
import type { Target } from './target.ts';

/** For a call whose ETag is wanted. Servers change or weaken that of what they compress, so If-Match would never hold. */
export const UNCOMPRESSED: HeaderMap = { 'accept-encoding': 'identity' };

/** HTTP never lets a weak ETag match in If-Match, but OData's are all weak, and its services do. */
export function isUsableEtag(etag: string | undefined, { settings }: Target): etag is string {
  return etag !== undefined && (settings.odata !== false || !etag.startsWith('W/'));
}

/** Apache marks an ETag as weak in the second after a change, and later gives the same version without the mark. */
export function withoutWeakMark(etag: string): string {
  return etag.replace(/^W\//, '');
}
