import { hash } from 'node:crypto';
import { isDeepStrictEqual } from 'node:util';
import { SinkError } from '#shared/base/result/errors.ts';
import { errorResult, type Result } from '#shared/base/result/result.ts';
import type { Visitor } from '#shared/io/identity/visitor.ts';
import { type KeyClaim, type KeyRecord, releaseKey, setLease, writeKey } from '#shared/io/store/keys.ts';
import type { Database } from '#shared/io/store/tables.ts';
import type { Plan } from '../admit/admit.ts';
import { expectationOf } from '../extract/extract.ts';
import type { SettlingRead } from '../submission/submission.ts';
import { type Attempt, type AttemptNeeds, leaseTime, mayRebuild } from './attempt.ts';
import type { Outcome } from './dispatch.ts';
import type { BoundKey, GivenKey, IdempotencyKey, KeyNeeds } from './idempotency.ts';
import { awaitKey, claimOf, digestOf, fingerprintOf, keyConflict } from './idempotency.ts';
import { asInProgress, mayBeInProgress } from './in-progress.ts';
import { type KeptPost, openJournal, sealJournal } from './kept-post.ts';
import { openResult, sealResult } from './payload.ts';
import { lookFor, resultOfFound } from './settling-read.ts';

// The form itself has said that nothing was written, so corrected entries may go under the same key.
const REFUSED_BY_RULES = /^reply\./;

/** The use of an idempotency key by a post that makes one write. */
export class PostKey implements IdempotencyKey {
  readonly #post: KeptPost | undefined;
  readonly #plan: Plan;
  readonly #needs: KeyNeeds & AttemptNeeds;
  readonly #visitor: Visitor;
  readonly #given: GivenKey;
  #claim: KeyClaim;
  #followsUnknownOutcome = false;

  constructor(given: GivenKey | BoundKey, plan: Plan, needs: KeyNeeds & AttemptNeeds, visitor: Visitor) {
    const key: BoundKey =
      'fingerprint' in given ? given : { ...given, fingerprint: fingerprintOf(given, contentOf(plan)) };
    this.#claim = claimOf(key, [plan.target], needs, visitor);
    this.#given = given;
    this.#post = key.post;
    this.#plan = plan;
    this.#needs = needs;
    this.#visitor = visitor;
  }

  /** The same for every repeat. */
  get derived(): string {
    return hash('sha256', this.#claim.id + this.#claim.fingerprint).slice(0, 32);
  }

  /** What came of the first request, once that has ended. Undefined if this request may send. */
  async firstOutcome(): Promise<Outcome | undefined> {
    const { id, fingerprint } = this.#claim;
    const { keyring } = this.#needs;
    const held = await awaitKey(this.#claim, this.#needs);
    if (held === undefined) return undefined;
    const isSame = held.fingerprint === fingerprint;
    if (!isSame && held.fingerprint === this.#fingerprintOfVersion1()) {
      this.#claim = { ...this.#claim, fingerprint: held.fingerprint };
      return this.firstOutcome();
    }
    const { run, post, settle } = openJournal(id, held.journal, keyring) ?? {};
    const isOpen = held.result === null && held.abandoned && run === undefined;
    const maySendAgain = isOpen && mayRebuild(this.#plan);
    // A PUT or DELETE takes the place of the one before it. Another POST would stand beside it.
    if (!isSame && !(maySendAgain && ['put', 'delete'].includes(this.#plan.submission.method))) throw keyConflict();
    const read = this.#plan.submission.settle;
    // Another read may ask by a value that the first try did not send, or in a place that it did not write to.
    const maySettle = isOpen && read !== undefined && read.url.href === settle;
    if (!maySendAgain && !maySettle) {
      const result = openResult(id, held.result ?? '', keyring.keys('store'));
      return { result: result ?? errorResult(interrupted(), this.#plan.submission.passback), keySpent: true };
    }
    // It came before the first had taken the key, and so has computed values of its own.
    if (isSame && post?.values.some((kept) => !this.#post?.values.some((own) => isDeepStrictEqual(own, kept))))
      throw interrupted();
    this.#claim = { ...this.#claim, replaces: held.owner };
    if (read && !maySendAgain) return this.#settle(read, held);
    this.#followsUnknownOutcome = isSame;
    return undefined;
  }

  claim(): Promise<boolean> {
    const { store, keyring } = this.#needs;
    const post = this.#mayLearnOutcome ? this.#post : undefined;
    const settle = this.#plan.submission.settle?.url.href;
    const journal = post && sealJournal(this.#claim.id, { version: 2, post, settle }, keyring);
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
      isInProgress || (outcome === 'unknown' && this.#mayLearnOutcome) || (wasPutOff && this.#followsUnknownOutcome);
    const keySpent = !staysOpen && !wasPutOff && !REFUSED_BY_RULES.test(reason);
    await this.#update((database) => {
      if (staysOpen) return setLease(database, this.#claim, -1);
      return keySpent ? this.record(database, result) : releaseKey(database, this.#claim);
    });
    return { result: isInProgress ? asInProgress(result) : result, keySpent };
  }

  /** Whether a repeat can resolve an unknown outcome, by sending again or by reading. */
  get #mayLearnOutcome(): boolean {
    return mayRebuild(this.#plan) || this.#plan.submission.settle !== undefined;
  }

  /** Looks for the write of an earlier try. Undefined if it has not arrived, and will not. */
  async #settle(read: SettlingRead, { idle }: KeyRecord): Promise<Outcome | undefined> {
    const { outcome } = await lookFor(read, this.#plan.target, this.#needs, this.#visitor);
    if (outcome === 'absent' && idle >= read.rules.settings.after) return undefined;
    if (outcome !== 'found')
      return { result: errorResult(interrupted(), this.#plan.submission.passback), keySpent: false };
    const result = resultOfFound(expectationOf(this.#plan));
    await this.#update((database) => this.record(database, result));
    return { result, keySpent: true };
  }

  // If the store fails now, the visitor must still learn the outcome. The lease keeps a repeat from doubling it.
  async #update(work: (database: Database) => Promise<unknown>): Promise<void> {
    const { store, log } = this.#needs;
    await store
      .use(work)
      .catch((error: SinkError) => log.warn({ reason: error.details.reason }, 'idempotency key not updated'));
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
