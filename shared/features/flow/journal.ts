import { createHash, randomUUID } from 'node:crypto';
import { isDeepStrictEqual } from 'node:util';
import type { MemoryShare } from '#shared/base/memory/budget.ts';
import { overloaded, type SinkError } from '#shared/base/result/errors.ts';
import type { Result } from '#shared/base/result/result.ts';
import { dropPieces, replacePieces } from '#shared/io/store/file-pieces.ts';
import {
  type JournalRecord,
  type KeyClaim,
  releaseKey,
  setLease,
  writeJournal,
  writeKey,
} from '#shared/io/store/keys.ts';
import type { Database } from '#shared/io/store/tables.ts';
import { type KeyNeeds, takenOver } from '#shared/sending/delivery/idempotency.ts';
import { type KeptPost, openJournal, sealJournal } from '#shared/sending/delivery/kept-post.ts';
import { sealResult } from '#shared/sending/delivery/payload.ts';
import type { Entries } from '../form/entries.ts';
import type { CallInputs, CallOutcome } from './call-outcome.ts';
import { allowsCorrection, type Entry, isUndo, type JournalContent, standingIn } from './journal-content.ts';
import { costOfSealing, sealPieces } from './kept-files.ts';

/** Reads may run between two entries, and must not look like a crash. */
export const IDLE_LEASE = 30_000;

/** The row in the store that a journal is written to. */
export interface JournalPlace {
  readonly claim: KeyClaim;
  /** The post has no key, so no repeat will come. The journal serves only the operator. */
  readonly isKeyless?: boolean;
}

/** What a flow has done so far. It is kept in the store, so that a repeat or an operator can go on from there. */
export class Journal {
  readonly #needs: KeyNeeds;
  readonly #claim: KeyClaim | undefined;
  readonly #isKeyless: boolean;
  readonly #content: JournalContent;
  readonly #corrections: number;
  readonly #run: string;
  readonly #entries: Map<string, Entry>;
  readonly #begun: Map<string, CallInputs>;
  readonly #innerPosts: Map<string, KeptPost>;
  readonly #notYetRecalled: Set<string>;
  #takenBack: number;
  /** What was written along with a delivery whose commit has not been confirmed. Nothing may overwrite it. */
  #unconfirmed: string | undefined;

  constructor(needs: KeyNeeds, place?: JournalPlace, content: JournalContent = { version: 2 }) {
    const hasChanged = content.fingerprint !== undefined && content.fingerprint !== place?.claim.fingerprint;
    this.#needs = needs;
    this.#claim = place?.claim;
    this.#isKeyless = place?.isKeyless ?? false;
    this.#content = content;
    this.#corrections = (content.corrections ?? 0) + Number(hasChanged);
    this.#takenBack = content.takenBack ?? 0;
    this.#run = content.run ?? randomUUID();
    this.#entries = new Map(content.entries);
    this.#begun = new Map(content.begun);
    this.#innerPosts = new Map(content.innerPosts);
    this.#notYetRecalled = new Set(this.#entries.keys());
  }

  get isKept(): boolean {
    return this.#claim !== undefined;
  }

  /** What the form made of the post that this run is for. */
  get post(): KeptPost | undefined {
    return this.#content.post;
  }

  /** The names of the writes that stand, or may, oldest first. */
  get standing(): string[] {
    return standingIn(this.#entries);
  }

  /** Whether some of its calls may have been made with other entries than this request has. */
  get isCorrected(): boolean {
    return this.#corrections > 0;
  }

  /** Whether a post with other entries could go on from here. */
  get allowsCorrection(): boolean {
    return this.isKept && !this.#isKeyless && allowsCorrection([...this.#entries]);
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
      if (isUndo(name)) this.#takenBack += 1;
    }
    await this.#unlessStoreFails(() => this.#save(this.#entries, IDLE_LEASE));
  }

  recall(callName: string): Entry | undefined {
    this.#notYetRecalled.delete(callName);
    return this.#entries.get(callName);
  }

  /** What the target gets as its Idempotency-Key: the same whenever this run repeats the call with the same entries. */
  keyFor(callName: string): string {
    const firstName = this.#content.firstNames?.find(([name]) => name === callName)?.[1] ?? callName;
    // One correction can undo a step twice: the earlier write, and then its own. A script adds a number to the name.
    const undoRound = this.#takenBack > 0 && /\/undo( \d+)?$/.test(callName) ? [this.#takenBack] : [];
    return createHash('sha256')
      .update([this.#run, firstName, ...(this.isCorrected ? [this.#corrections] : []), ...undoRound].join(' '))
      .digest('hex')
      .slice(0, 32);
  }

  /** What a form step filled in on an earlier try. */
  innerPost(callName: string): KeptPost | undefined {
    return this.#innerPosts.get(callName);
  }

  /** It is saved with the next write. */
  noteInnerPost(callName: string, post: KeptPost): void {
    this.#innerPosts.set(callName, post);
  }

  /** Before the first call, in one commit with the journal that lists them. If this fails, it gives up the key and throws. */
  async keepFiles(files: Entries, memory: MemoryShare | undefined): Promise<void> {
    const claim = this.#claim;
    if (claim === undefined) return;
    const { store, keyring } = this.#needs;
    const keep = async (): Promise<void> => {
      await memory?.reserve(costOfSealing(files));
      await store.transact(async (transaction) => {
        if (!(await writeJournal(transaction, claim, this.#recordOf(claim, this.#entries), IDLE_LEASE)))
          throw takenOver();
        await replacePieces(transaction, claim.id, sealPieces(claim.id, files, keyring.keys('store')));
      });
    };
    try {
      await (memory?.borrowing(keep) ?? keep());
    } catch (error) {
      await (this.#entries.size === 0 ? this.discard() : this.#endLease());
      throw error;
    }
  }

  /** Before a write. If this fails, the write must not be made. */
  async start(callName: string, lease: number, inputs: CallInputs | undefined): Promise<void> {
    if (inputs) this.#begun.set(callName, inputs);
    await this.#save(new Map(this.#entries).set(callName, 'started'), lease);
    this.#entries.set(callName, 'started');
  }

  /** Inside the transaction that queues a call. False if the key has been taken over. Call `confirm` after it. */
  async noteQueued(transaction: Database, callName: string, outcome: CallOutcome): Promise<boolean> {
    const claim = this.#claim;
    if (claim === undefined) return true;
    const record = this.#recordOf(claim, new Map(this.#entries).set(callName, outcome));
    this.#unconfirmed = record.journal;
    return writeJournal(transaction, claim, record, IDLE_LEASE);
  }

  /** False if the call has failed, and may have been queued all the same. The journal then stays as the store has it. */
  async confirm(isQueued: boolean): Promise<boolean> {
    const claim = this.#claim;
    if (claim === undefined || this.#unconfirmed === undefined) return true;
    if (!isQueued) {
      const stored = await this.#needs.store
        .use((database) => setLease(database, claim, IDLE_LEASE))
        .catch(() => undefined);
      if (stored === undefined) return false;
      // By content, since a courier may have sealed it anew.
      const open = (sealed: string | null): unknown => openJournal(claim.id, sealed, this.#needs.keyring);
      const content = open(stored.journal);
      const isUnreadable = stored.journal !== null && content === undefined;
      if (isUnreadable || isDeepStrictEqual(content, open(this.#unconfirmed))) return false;
    }
    this.#unconfirmed = undefined;
    return true;
  }

  /** Without an outcome, a repeat tries the call again. A read is saved with the next write, which may depend on it. */
  async note(callName: string, outcome: CallOutcome | undefined): Promise<void> {
    const wasStarted = this.#entries.get(callName) === 'started';
    if (outcome === undefined) this.#entries.delete(callName);
    else this.#entries.set(callName, outcome);
    if (wasStarted) await this.#unlessStoreFails(() => this.#save(this.#entries, IDLE_LEASE));
  }

  /** From now on a repeat gets this result, and makes no call. If this fails, it throws. */
  close(result: Result): Promise<void> {
    return this.#save(this.#entries, IDLE_LEASE, result);
  }

  /** Keeps the result for repeats, and after a failure the journal for the operator. */
  finish(result: Result): Promise<void> {
    if (this.#unconfirmed !== undefined) return this.suspend();
    if (result.status === 'error') return this.#unlessStoreFails(() => this.#save(this.#entries, -1, result));
    if (this.#isKeyless) return this.discard();
    return this.#unlessStoreFails((claim) => {
      const { store } = this.#needs;
      const record = (database: Database): Promise<boolean> =>
        writeKey(database, claim, { result: this.#sealed(claim, result) });
      if (!this.post?.hasFiles) return store.use(record);
      return store.transact(async (transaction) => {
        if (await record(transaction)) await dropPieces(transaction, claim.id);
      });
    });
  }

  /** Lets a repeat go on at once. */
  suspend(): Promise<void> {
    if (this.#unconfirmed !== undefined) return this.#endLease();
    return this.#unlessStoreFails(() => this.#save(this.#entries, -1));
  }

  /** Frees the key, when nothing of the run remains. */
  discard(): Promise<void> {
    return this.#unlessStoreFails((claim) => this.#needs.store.use((database) => releaseKey(database, claim)));
  }

  #endLease(): Promise<void> {
    return this.#unlessStoreFails((claim) => this.#needs.store.use((database) => setLease(database, claim, -1)));
  }

  async #save(entries: ReadonlyMap<string, Entry>, lease: number, result?: Result): Promise<void> {
    const claim = this.#claim;
    if (claim === undefined) return;
    const record = { ...this.#recordOf(claim, entries), result: result && this.#sealed(claim, result) };
    if (!(await this.#needs.store.use((database) => writeJournal(database, claim, record, lease)))) throw takenOver();
  }

  #recordOf({ id, fingerprint }: KeyClaim, entries: ReadonlyMap<string, Entry>): JournalRecord {
    if (this.#unconfirmed !== undefined) throw overloaded('The store is not available.', 'commit not confirmed');
    const content: JournalContent = {
      ...this.#content,
      version: 2,
      fingerprint,
      corrections: this.#corrections,
      takenBack: this.#takenBack,
      run: this.#run,
      entries: [...entries],
      begun: [...this.#begun].filter(([name]) => entries.get(name) === 'started'),
      innerPosts: [...this.#innerPosts],
    };
    const form = standingIn(entries).length > 0 ? (content.form ?? null) : null;
    return { journal: sealJournal(id, content, this.#needs.keyring), form };
  }

  #sealed({ id }: KeyClaim, result: Result): string {
    return sealResult(id, result, this.#needs.keyring.keys('store'));
  }

  // The visitor must still learn the outcome, and the "started" that stays behind keeps a repeat from doubling it.
  async #unlessStoreFails(work: (claim: KeyClaim) => Promise<unknown>): Promise<void> {
    if (this.#claim === undefined) return;
    await work(this.#claim).catch((error: SinkError) =>
      this.#needs.log.warn({ reason: error.details.reason }, 'journal not updated'),
    );
  }
}
