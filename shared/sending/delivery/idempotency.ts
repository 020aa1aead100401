import { createHash, createHmac, hash, randomUUID } from 'node:crypto';
import { setTimeout as sleep } from 'node:timers/promises';
import type { Logger } from 'pino';
import { badParameter, overloaded, SinkError } from '#shared/base/result/errors.ts';
import type { Result } from '#shared/base/result/result.ts';
import { keyId } from '#shared/base/secret/encryption.ts';
import type { Keyring } from '#shared/base/secret/keyring.ts';
import type { FieldValue } from '#shared/content/post/posted-form.ts';
import type { Visitor } from '#shared/io/identity/visitor.ts';
import { findKey, type KeyClaim, type KeyRecord } from '#shared/io/store/keys.ts';
import type { Store } from '#shared/io/store/store.ts';
import type { Database } from '#shared/io/store/tables.ts';
import { forwardedHeaders } from '#shared/io/target/credentials.ts';
import type { Target } from '#shared/io/target/target.ts';
import type { Attempt } from './attempt.ts';
import type { KeptPost } from './kept-post.ts';

export const KEY_FIELD = 'ddc.idempotencykey';

const UNGUESSABLE_LENGTH = 16;

export interface KeyNeeds {
  readonly store: Store;
  readonly keyring: Keyring;
  readonly log: Logger;
  /** In milliseconds. */
  readonly keyLifetime: number;
}

/** A key as the visitor sent it, and the visitor's address. */
export interface GivenKey {
  readonly text: string;
  readonly client: string;
  /** Whether formsink made it and keeps it, so that it is the same key from any browser. */
  readonly isOwnScope?: boolean;
}

/** A key with what it stands for. For a named form that is what was entered, not what scripts make of it. */
export interface BoundKey extends GivenKey, Pick<KeyClaim, 'fingerprint' | 'posted'> {
  readonly post?: KeptPost;
  /** Whether the store had no record of it when the post came in. */
  readonly wasFree?: boolean;
}

/** The hold that a write has on its key while it is sent or queued. */
export interface IdempotencyKey {
  /** What the target gets as its own Idempotency-Key. */
  readonly derived: string;
  /** Before sending. False if a concurrent repeat got there first. */
  claim(): Promise<boolean>;
  /** Inside the transaction that queues the write. False if another request holds the key. */
  record(transaction: Database, result: Result): Promise<boolean>;
  /** After an attempt that is not queued. It gives what the visitor is told. */
  finish?(tried: Attempt): Promise<{ readonly result: Result; readonly keySpent: boolean }>;
}

export function readKey(given: string | undefined, client: () => string): GivenKey | undefined {
  // The IETF draft has the header's value in quotes.
  const text = given?.trim().replace(/^"(.*)"$/, '$1');
  if (text && !/^[ -~]{1,255}$/.test(text))
    throw badParameter('The idempotency key must be at most 255 ASCII characters.');
  return text ? { text, client: client() } : undefined;
}

export function claimOf(
  key: BoundKey,
  targets: readonly Target[],
  { keyring, keyLifetime }: KeyNeeds,
  visitor: Visitor,
): KeyClaim {
  const { fingerprint, posted } = key;
  return {
    id: idOfKey(key, targets, visitor),
    fingerprint,
    posted,
    owner: randomUUID(),
    keyId: keyId(keyring.keys('store')[0]),
    lifetime: keyLifetime,
  };
}

/** `targets` are those that the request may reach, whose forwarded cookies tell one visitor from another. */
export function idOfKey({ text, client, isOwnScope }: GivenKey, targets: readonly Target[], visitor: Visitor): string {
  // A token is renewed, and an address changes when a phone leaves its Wi-Fi. So a user is known by name, and the
  // address scopes only keys that someone else could guess.
  const scope = visitor.user
    ? { user: visitor.user.claims.sub }
    : [
        visitor.authorization,
        targets.map(({ settings }) => forwardedHeaders(settings, visitor).cookie).join(''),
        text.length < UNGUESSABLE_LENGTH ? client : undefined,
      ];
  return hash('sha256', JSON.stringify(['v1', text, isOwnScope ? 'own' : scope]));
}

/** Keyed, so that the store does not let anyone test guesses at what was sent. */
export function fingerprintOf({ text }: GivenKey, content: unknown): string {
  return createHmac('sha256', text).update(JSON.stringify(content)).digest('hex');
}

/** Waits while another request is at work under the key. Undefined if it is free. Else it is finished, abandoned, or for other content. */
export async function awaitKey(
  { id, fingerprint }: Pick<KeyClaim, 'id' | 'fingerprint'>,
  { store }: KeyNeeds,
): Promise<KeyRecord | undefined> {
  for (let pause = 20; ; pause = Math.min(pause * 2, 250)) {
    const held = await store.use((database) => findKey(database, id));
    if (held === undefined) return undefined;
    if (held.fingerprint !== fingerprint || held.result !== null || held.abandoned) return held;
    await sleep(pause);
  }
}

export function keyConflict(): SinkError {
  return new SinkError('idempotency_conflict', 'This idempotency key was already used with other content.');
}

export function takenOver(): SinkError {
  return overloaded('A repeat of this submission has taken over.', 'journal taken over');
}

export function digestOf(value: FieldValue): string | string[] {
  return typeof value === 'string' ? value : [value.filename, createHash('sha256').update(value.bytes).digest('hex')];
}
