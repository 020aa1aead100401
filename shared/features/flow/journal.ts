import { createHash, randomUUID } from 'node:crypto';
import { overloaded, SinkError } from '#shared/base/result/errors.ts';
import type { Result } from '#shared/base/result/result.ts';
import { decrypt, encrypt } from '#shared/base/secret/encryption.ts';
import { type KeyClaim, releaseKey, takeOverKey, writeJournal, writeKey } from '#shared/io/store/keys.ts';
import type { KeyNeeds } from '#shared/sending/delivery/idempotency.ts';
import { awaitKey, keyConflict } from '#shared/sending/delivery/idempotency.ts';
import { openResult, sealResult } from '#shared/sending/delivery/payload.ts';
import type { CallOutcome } from './call-outcome.ts';

// Reads may run between two entries, and must not look like a crash.
const IDLE_LEASE = 30_000;

/** A write that has no outcome yet may or may not have happened. */
type Entry = CallOutcome | 'started';

interface Content {
  /** Version 1 has only `run` and `entries`, and cannot be corrected. */
  readonly version: 1 | 2;
  readonly form?: string;
  /** Of the entries that it was last saved under. */
  readonly fingerprint?: string;
  /** How often the entries have changed. */
  readonly corrections?: number;
  /** New for each run, so that a target does not take a run after an undo for a repeat. */
  readonly run: string;
  readonly entries: readonly (readonly [callName: string, entry: Entry])[];
}

/** What a flow has done so far. Under an idempotency key it is kept in the store, so that a repeat goes on from there. */
export class Journal {
  readonly #needs: KeyNeeds;
  readonly #claim: KeyClaim | undefined;
  readonly #form: string;
  readonly #corrections: number;
  readonly #run: string;
  readonly #entries: Map<string, Entry>;
  readonly #notYetRecalled: Set<string>;

  constructor(needs: KeyNeeds, form: string = '', claim?: KeyClaim, content?: Content) {
    const hasChanged = content?.fingerprint !== undefined && content.fingerprint !== claim?.fingerprint;
    this.#form = form;
    this.#corrections = (content?.corrections ?? 0) + Number(hasChanged);
    this.#needs = needs;
    this.#claim = claim;
    this.#run = content?.run ?? randomUUID();
    this.#entries = new Map(content?.entries);
    this.#notYetRecalled = new Set(this.#entries.keys());
  }

  /** Waits while another request runs under the key. Gives that request's result if it ran to its end. */
  static async open(needs: KeyNeeds, form: string, claim: KeyClaim): Promise<Journal | Result> {
    const { store, keyring } = needs;
    for (;;) {
      const held = await awaitKey(claim, needs);
      if (held === undefined) {
        if (await store.use((database) => writeKey(database, claim, { lease: IDLE_LEASE })))
          return new Journal(needs, form, claim);
        continue;
      }
      const contentOf = (sealed: string | null): Content | undefined =>
        // The seal is authenticated, so what opens is a journal that we wrote.
        sealed === null
          ? undefined
          : JSON.parse(String(opened(decrypt(sealed, `journal ${claim.id}`, keyring.keys('store')))));
      if (held.fingerprint !== claim.fingerprint) {
        const content = held.abandoned ? contentOf(held.journal) : undefined;
        if (content?.form !== form || !allowsCorrection(content.entries)) throw keyConflict();
      }
      if (held.result !== null) return opened(openResult(claim.id, held.result, keyring.keys('store')));
      const taken = await store.use((database) => takeOverKey(database, claim, held.owner, IDLE_LEASE));
      if (taken !== undefined) return new Journal(needs, form, claim, contentOf(taken.journal));
    }
  }

  get isKept(): boolean {
    return this.#claim !== undefined;
  }

  /** Whether some of its calls may have been made with other entries than this request has. */
  get isCorrected(): boolean {
    return this.#corrections > 0;
  }

  /** Whether a post with other entries could go on from here. */
  get allowsCorrection(): boolean {
    return this.isKept && allowsCorrection([...this.#entries]);
  }

  /** Whether an earlier request may have written something that this one has not come to. */
  get isAhead(): boolean {
    return [...this.#notYetRecalled].some((name) => {
      const entry = this.#entries.get(name);
      return typeof entry !== 'object' || entry.inputs?.wrote !== false;
    });
  }

  /** The finished calls of earlier requests that this one has not come to, oldest first. */
  ahead(): Map<string, CallOutcome> {
    const outcomes = new Map<string, CallOutcome>();
    for (const [name, entry] of this.#entries)
      if (this.#notYetRecalled.has(name) && entry !== 'started') outcomes.set(name, entry);
    return outcomes;
  }

  /** They then count as never made. */
  async forget(callNames: readonly string[]): Promise<void> {
    for (const name of callNames) {
      this.#entries.delete(name);
      this.#notYetRecalled.delete(name);
    }
    await this.#unlessStoreFails(() => this.#save(this.#entries, IDLE_LEASE));
  }

  recall(callName: string): Entry | undefined {
    this.#notYetRecalled.delete(callName);
    return this.#entries.get(callName);
  }

  /** What the target gets as its Idempotency-Key: the same whenever this run repeats the call with the same entries. */
  keyFor(callName: string): string {
    return createHash('sha256')
      .update([this.#run, callName, ...(this.isCorrected ? [this.#corrections] : [])].join(' '))
      .digest('hex')
      .slice(0, 32);
  }

  /** Before a write. If this fails, the write must not be made. */
  async start(callName: string, lease: number): Promise<void> {
    await this.#save(new Map(this.#entries).set(callName, 'started'), lease);
    this.#entries.set(callName, 'started');
  }

  /** Without an outcome, a repeat tries the call again. A read is saved with the next write, which may depend on it. */
  async note(callName: string, outcome: CallOutcome | undefined): Promise<void> {
    const wasStarted = this.#entries.get(callName) === 'started';
    if (outcome === undefined) this.#entries.delete(callName);
    else this.#entries.set(callName, outcome);
    if (wasStarted) await this.#unlessStoreFails(() => this.#save(this.#entries, IDLE_LEASE));
  }

  /** Keeps the result for repeats. */
  finish(result: Result): Promise<void> {
    const { store, keyring } = this.#needs;
    return this.#unlessStoreFails((claim) =>
      store.use((database) =>
        writeKey(database, claim, { result: sealResult(claim.id, result, keyring.keys('store')) }),
      ),
    );
  }

  /** Lets a repeat go on at once. */
  suspend(): Promise<void> {
    return this.#unlessStoreFails(() => this.#save(this.#entries, -1));
  }

  /** Frees the key, when nothing of the run remains. */
  discard(): Promise<void> {
    return this.#unlessStoreFails(({ id, owner }) =>
      this.#needs.store.use((database) => releaseKey(database, id, owner)),
    );
  }

  async #save(entries: ReadonlyMap<string, Entry>, lease: number): Promise<void> {
    const claim = this.#claim;
    if (claim === undefined) return;
    const content: Content = {
      version: 2,
      form: this.#form,
      fingerprint: claim.fingerprint,
      corrections: this.#corrections,
      run: this.#run,
      entries: [...entries],
    };
    const sealed = encrypt(
      Buffer.from(JSON.stringify(content)),
      `journal ${claim.id}`,
      this.#needs.keyring.keys('store'),
    );
    if (!(await this.#needs.store.use((database) => writeJournal(database, claim, sealed, lease))))
      throw overloaded('A repeat of this submission has taken over.', 'journal taken over');
  }

  // The visitor must still learn the outcome, and the "started" that stays behind keeps a repeat from doubling it.
  async #unlessStoreFails(work: (claim: KeyClaim) => Promise<unknown>): Promise<void> {
    if (this.#claim === undefined) return;
    await work(this.#claim).catch((error: SinkError) =>
      this.#needs.log.warn({ reason: error.details.reason }, 'journal not updated'),
    );
  }
}

function opened<Plain>(plain: Plain | undefined): Plain {
  if (plain !== undefined) return plain;
  throw new SinkError(
    'idempotency_conflict',
    'This idempotency key was used before, and what it did cannot be read any more.',
  );
}

/** Only where it is known of every call what it asked, and what came of it. */
function allowsCorrection(entries: Content['entries']): boolean {
  return entries.every(
    ([, entry]) => entry !== 'started' && entry.status !== 'uncertain' && entry.inputs !== undefined,
  );
}
