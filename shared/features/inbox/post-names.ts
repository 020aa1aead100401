import { createHash } from 'node:crypto';
import { randomId } from '#shared/base/secret/random.ts';
import type { KeyClaim } from '#shared/io/store/keys.ts';

/** How a post's repeats find what it has left, even where its key is free again. */
export interface PostNames {
  /** By its values, however they were written. An edit of the form may change it. */
  readonly post: string;
  /** By its bytes, which no edit of the form changes. */
  readonly posted?: string;
}

/** A post without a key has no repeats. */
export function namesOfPost(claim?: KeyClaim): PostNames {
  if (claim === undefined) return { post: randomId() };
  const nameBy = (digest: string): string =>
    createHash('sha256').update(`post ${claim.id} ${digest}`).digest('hex').slice(0, 32);
  return { post: nameBy(claim.fingerprint), posted: claim.posted && nameBy(claim.posted) };
}
