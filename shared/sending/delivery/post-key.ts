import { createHash } from 'node:crypto';
import { isDeepStrictEqual } from 'node:util';
import { SinkError } from '#shared/base/result/errors.ts';
import { errorResult, type Result } from '#shared/base/result/result.ts';
import type { Visitor } from '#shared/io/identity/visitor.ts';
import { type KeyClaim, releaseKey, setLease, writeKey } from '#shared/io/store/keys.ts';
import type { Database } from '#shared/io/store/tables.ts';
import type { Plan } from '../admit/admit.ts';
import { type Attempt, leaseTime, mayRebuild } from './attempt.ts';
import type { BoundKey, GivenKey, IdempotencyKey, KeyNeeds } from './idempotency.ts';
import { awaitKey, claimOf, digestOf, fingerprintOf, keyConflict } from './idempotency.ts';
import { asInProgress, mayBeInProgress } from './in-progress.ts';
import { type KeptPost, openJournal, sealJournal } from './kept-post.ts';
import { openResult, sealResult } from './payload.ts';

// The form itself has said that nothing was written, so corrected entries may go under the same key.
const REFUSED_BY_RULES = /^reply\./;

/** The use of an idempotency key by a post that makes one write. */
export class PostKey implements IdempotencyKey {
  readonly #post: KeptPost | undefined;
  readonly #plan: Plan;
  readonly #needs: KeyNeeds;
  readonly #given: GivenKey;
  #claim: KeyClaim;
  #followsUnknownOutcome = false;

  constructor(given: GivenKey | BoundKey, plan: Plan, needs: KeyNeeds, visitor: Visitor) {
    const key: BoundKey =
      'fingerprint' in given ? given : { ...given, fingerprint: fingerprintOf(given, contentOf(plan)) };
    this.#claim = claimOf(key, [plan.target], needs, visitor);
    this.#given = given;
    this.#post = key.post;
    this.#plan = plan;
    this.#needs = needs;
  }

  /** The same for every repeat. */
  get derived(): string {
    return createHash('sha256')
      .update(this.#claim.id + this.#claim.fingerprint)
      .digest('hex')
      .slice(0, 32);
  }

  /** The first request's result, once it has one. Undefined if this request may send. */
  async firstResult(): Promise<Result | undefined> {
    const { id, fingerprint } = this.#claim;
    const { keyring } = this.#needs;
    const held = await awaitKey(this.#claim, this.#needs);
    if (held === undefined) return undefined;
    const isSame = held.fingerprint === fingerprint;
    if (!isSame && held.fingerprint === this.#fingerprintOfVersion1()) {
      this.#claim = { ...this.#claim, fingerprint: held.fingerprint };
      return this.firstResult();
    }
    const { run, post } = openJournal(id, held.journal, keyring) ?? {};
    const maySendAgain = held.result === null && held.abandoned && run === undefined && mayRebuild(this.#plan);
    // A PUT or DELETE takes the place of the one before it. Another POST would stand beside it.
    if (!isSame && !(maySendAgain && ['put', 'delete'].includes(this.#plan.submission.method))) throw keyConflict();
    if (!maySendAgain)
      return (
        openResult(id, held.result ?? '', keyring.keys('store')) ??
        errorResult(interrupted(), this.#plan.submission.passback)
      );
    // It came before the first had taken the key, and so has computed values of its own.
    if (isSame && post?.values.some((kept) => !this.#post?.values.some((own) => isDeepStrictEqual(own, kept))))
      throw interrupted();
    this.#claim = { ...this.#claim, replaces: held.owner };
    this.#followsUnknownOutcome = isSame;
    return undefined;
  }

  claim(): Promise<boolean> {
    const { store, keyring } = this.#needs;
    const post = mayRebuild(this.#plan) ? this.#post : undefined;
    const journal = post && sealJournal(this.#claim.id, { version: 2, post }, keyring);
    return store.use((database) => writeKey(database, this.#claim, { lease: leaseTime(this.#plan.target), journal }));
  }

  record(database: Database, result: Result): Promise<boolean> {
    return writeKey(database, this.#claim, {
      result: sealResult(this.#claim.id, result, this.#needs.keyring.keys('store')),
    });
  }

  /** Keeps the result for repeats, frees the key if nothing was written, or leaves it open while that is unknown. */
  async finish({ outcome, result, reason = '' }: Attempt): Promise<{ result: Result; keySpent: boolean }> {
    const isInProgress = this.#followsUnknownOutcome && mayBeInProgress(result, this.#plan.target);
    const wasPutOff = outcome === 'unsent' || outcome === 'deferred';
    const staysOpen =
      isInProgress || (outcome === 'unknown' && mayRebuild(this.#plan)) || (wasPutOff && this.#followsUnknownOutcome);
    const keySpent = !staysOpen && !wasPutOff && !REFUSED_BY_RULES.test(reason);
    const { store, log } = this.#needs;
    // If the store fails now, the visitor must still learn the outcome. The lease keeps a repeat from doubling it.
    await store
      .use<unknown>((database) => {
        if (staysOpen) return setLease(database, this.#claim, -1);
        return keySpent ? this.record(database, result) : releaseKey(database, this.#claim);
      })
      .catch((error: SinkError) => log.warn({ reason: error.details.reason }, 'idempotency key not updated'));
    return { result: isInProgress ? asInProgress(result) : result, keySpent };
  }

  // It had the target's name in it, so that renaming the target made a conflict of every repeat.
  #fingerprintOfVersion1(): string {
    return fingerprintOf(this.#given, [this.#plan.target.name, ...contentOf(this.#plan)]);
  }
}

function interrupted(): SinkError {
  const message = 'The first request with this idempotency key was interrupted. The target may have received it.';
  return new SinkError('target_timeout', message);
}

function contentOf({ submission }: Plan): unknown[] {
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
  return [method, url.href, template, profileIn, profileOut, edits, resultHeaders, passback];
}
