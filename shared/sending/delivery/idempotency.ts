import { createHash, createHmac, randomUUID } from 'node:crypto';
import { setTimeout as sleep } from 'node:timers/promises';
import type { Logger } from 'pino';
import { badParameter, SinkError } from '#shared/base/result/errors.ts';
import { errorResult, type Result } from '#shared/base/result/result.ts';
import type { Keyring } from '#shared/base/secret/keyring.ts';
import type { FieldValue } from '#shared/content/post/posted-form.ts';
import type { Visitor } from '#shared/io/identity/visitor.ts';
import { findKey, type KeyClaim, type KeyRecord, releaseKey, writeKey } from '#shared/io/store/keys.ts';
import type { Store } from '#shared/io/store/store.ts';
import type { Database } from '#shared/io/store/tables.ts';
import { forwardedHeaders } from '#shared/io/target/credentials.ts';
import type { Target } from '#shared/io/target/target.ts';
import type { Plan } from '../admit/admit.ts';
import { leaseTime, mayRebuild } from './attempt.ts';
import { openResult, sealResult } from './payload.ts';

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
  /** For a named form: what was entered. What scripts make of that may differ from one try to the next. */
  readonly content?: unknown;
}

export function readKey(given: string | undefined, client: () => string): GivenKey | undefined {
  // The IETF draft has the header's value in quotes.
  const text = given?.trim().replace(/^"(.*)"$/, '$1');
  if (text && !/^[ -~]{1,255}$/.test(text))
    throw badParameter('The idempotency key must be at most 255 ASCII characters.');
  return text ? { text, client: client() } : undefined;
}

/** `targets` are those that the request may reach, whose forwarded cookies tell one visitor from another. */
export function claimOf(
  { text, client, content }: GivenKey,
  targets: readonly Target[],
  { keyLifetime }: KeyNeeds,
  visitor: Visitor,
): KeyClaim {
  // A token is renewed, and an address changes when a phone leaves its Wi-Fi. So a user is known by name, and the
  // address scopes only keys that someone else could guess.
  const scope = visitor.user
    ? { user: visitor.user.claims.sub }
    : [
        visitor.authorization,
        targets.map(({ settings }) => forwardedHeaders(settings, visitor).cookie).join(''),
        text.length < UNGUESSABLE_LENGTH ? client : undefined,
      ];
  return {
    id: createHash('sha256')
      .update(JSON.stringify(['v1', text, scope]))
      .digest('hex'),
    // Keyed, so that the store does not let anyone test guesses at what was sent.
    fingerprint: createHmac('sha256', text).update(JSON.stringify(content)).digest('hex'),
    owner: randomUUID(),
    lifetime: keyLifetime,
  };
}

/** The result that a repeat would get, if there is one already and the store can tell. */
export async function finishedResult(claim: KeyClaim, { store, keyring }: KeyNeeds): Promise<Result | undefined> {
  const held = await store.use((database) => findKey(database, claim.id)).catch(() => undefined);
  return held?.result && held.fingerprint === claim.fingerprint
    ? openResult(claim.id, held.result, keyring.keys('store'))
    : undefined;
}

/** Waits while another request is at work under the key. Undefined if it is free. Else it is finished, abandoned, or for other content. */
export async function awaitKey({ id, fingerprint }: KeyClaim, { store }: KeyNeeds): Promise<KeyRecord | undefined> {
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

export function digestOf(value: FieldValue): string | string[] {
  return typeof value === 'string' ? value : [value.filename, createHash('sha256').update(value.bytes).digest('hex')];
}

/** One request's use of an idempotency key. */
export class IdempotencyKey {
  readonly #claim: KeyClaim;
  readonly #plan: Plan;
  readonly #needs: KeyNeeds;

  constructor(given: GivenKey, plan: Plan, needs: KeyNeeds, visitor: Visitor) {
    this.#claim = claimOf({ ...given, content: given.content ?? contentOf(plan) }, [plan.target], needs, visitor);
    this.#plan = plan;
    this.#needs = needs;
  }

  /** The same for every repeat. It is what the target gets as its own Idempotency-Key. */
  get derived(): string {
    return createHash('sha256')
      .update(this.#claim.id + this.#claim.fingerprint)
      .digest('hex')
      .slice(0, 32);
  }

  /** The first request's result, once it has one. Undefined if the key is free. */
  async firstResult(): Promise<Result | undefined> {
    const { id } = this.#claim;
    const { store, keyring } = this.#needs;
    for (;;) {
      const held = await awaitKey(this.#claim, this.#needs);
      if (held === undefined) return undefined;
      if (held.fingerprint !== this.#claim.fingerprint) throw keyConflict();
      if (held.result !== null) return openResult(id, held.result, keyring.keys('store')) ?? this.#unknown();
      if (!mayRebuild(this.#plan)) return this.#unknown();
      await store.use((database) => releaseKey(database, id, held.owner));
    }
  }

  /** False if a concurrent repeat got there first. */
  claim(): Promise<boolean> {
    return this.#needs.store.use((database) =>
      writeKey(database, this.#claim, { lease: leaseTime(this.#plan.target) }),
    );
  }

  record(database: Database, result: Result): Promise<boolean> {
    return writeKey(database, this.#claim, {
      result: sealResult(this.#claim.id, result, this.#needs.keyring.keys('store')),
    });
  }

  /**
   * Keeps the result for repeats, or without one frees the key. If the store fails now, the visitor must still learn
   * the outcome, and the lease that stays behind keeps a repeat from doubling it.
   */
  async finish(result: Result | undefined): Promise<void> {
    const { id, owner } = this.#claim;
    const { store, log } = this.#needs;
    await store
      .use<unknown>((database) => (result ? this.record(database, result) : releaseKey(database, id, owner)))
      .catch((error: SinkError) => log.warn({ reason: error.details.reason }, 'idempotency key not updated'));
  }

  #unknown(): Result {
    const message = 'The first request with this idempotency key was interrupted. The target may have received it.';
    return errorResult(new SinkError('target_timeout', message), this.#plan.submission.passback);
  }
}

function contentOf({ submission, target }: Plan): unknown {
  const { method, url, template, profileIn, profileOut, operations, resultHeaders, passback } = submission;
  const edits = operations.map((operation) => [
    operation.action,
    operation.attribute,
    operation.template,
    operation.separator,
    operation.valueType,
    operation.templateType,
    operation.valueEncoding,
    operation.values.map(digestOf),
  ]);
  return [target.name, method, url.href, template, profileIn, profileOut, edits, resultHeaders, passback];
}
