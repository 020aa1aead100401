import { createHash, randomUUID } from 'node:crypto';
import { overloaded, SinkError } from '#shared/base/result/errors.ts';
import type { Result } from '#shared/base/result/result.ts';
import { decrypt, encrypt } from '#shared/base/secret/encryption.ts';
import { type KeyClaim, releaseKey, takeOverKey, writeJournal, writeKey } from '#shared/io/store/keys.ts';
import type { Runtime } from '#shared/project/runtime.ts';
import { awaitKey } from '#shared/sending/delivery/idempotency.ts';
import { openResult, sealResult } from '#shared/sending/delivery/payload.ts';
import type { Deed } from './call-outcome.ts';

// Reads may run between two entries, and must not look like a crash.
const IDLE_LEASE = 30_000;

/** A write that has no deed yet may or may not have happened. */
type Entry = Deed | 'started';

interface Content {
  readonly version: 1;
  /** New for each run, so that a target does not take a run after an undo for a repeat. */
  readonly run: string;
  readonly entries: readonly (readonly [unit: string, entry: Entry])[];
}

/** What a flow has done so far. Under an idempotency key it is kept in the store, so that a repeat goes on from there. */
export class Journal {
  readonly #runtime: Runtime;
  readonly #claim: KeyClaim | undefined;
  readonly #run: string;
  readonly #entries: Map<string, Entry>;
  readonly #unmet: Set<string>;

  constructor(runtime: Runtime, claim?: KeyClaim, content?: Content) {
    this.#runtime = runtime;
    this.#claim = claim;
    this.#run = content?.run ?? randomUUID();
    this.#entries = new Map(content?.entries);
    this.#unmet = new Set(this.#entries.keys());
  }

  /** Waits while another request runs under the key. Gives that request's result if it ran to its end. */
  static async open(runtime: Runtime, claim: KeyClaim): Promise<Journal | Result> {
    const { store, keyring } = runtime;
    for (;;) {
      const held = await awaitKey(claim, runtime);
      if (held === undefined) {
        if (await store.use((database) => writeKey(database, claim, { lease: IDLE_LEASE })))
          return new Journal(runtime, claim);
        continue;
      }

      if (held.result !== null) return opened(openResult(claim.id, held.result, keyring.keys('store')));
      const taken = await store.use((database) => takeOverKey(database, claim, IDLE_LEASE));
      if (taken === undefined) continue;
      if (taken.journal === null) return new Journal(runtime, claim);
      // The seal is authenticated, so what opens is a journal that we wrote.
      const plain = opened(decrypt(taken.journal, `journal ${claim.id}`, keyring.keys('store')));
      return new Journal(runtime, claim, JSON.parse(String(plain)));
    }
  }

  /** Whether an earlier request got further than this one has. */
  get isAhead(): boolean {
    return this.#unmet.size > 0;
  }

  recall(unit: string): Entry | undefined {
    this.#unmet.delete(unit);
    return this.#entries.get(unit);
  }

  /** What the target gets as its Idempotency-Key: the same whenever this run repeats the unit. */
  keyFor(unit: string): string {
    return createHash('sha256').update(`${this.#run} ${unit}`).digest('hex').slice(0, 32);
  }

  /** Before a write. If this fails, the write must not be made. */
  async start(unit: string, lease: number): Promise<void> {
    await this.#save(new Map(this.#entries).set(unit, 'started'), lease);
    this.#entries.set(unit, 'started');
  }

  /** Without a deed, a repeat tries the unit again. A read is saved with the next write, which may depend on it. */
  async note(unit: string, deed: Deed | undefined): Promise<void> {
    const wasStarted = this.#entries.get(unit) === 'started';
    if (deed === undefined) this.#entries.delete(unit);
    else this.#entries.set(unit, deed);
    if (wasStarted) await this.#quietly(() => this.#save(this.#entries, IDLE_LEASE));
  }

  /** Keeps the result for repeats. */
  finish(result: Result): Promise<void> {
    const { store, keyring } = this.#runtime;
    return this.#quietly((claim) =>
      store.use((database) =>
        writeKey(database, claim, { result: sealResult(claim.id, result, keyring.keys('store')) }),
      ),
    );
  }

  /** Lets a repeat go on at once. */
  suspend(): Promise<void> {
    return this.#quietly(() => this.#save(this.#entries, -1));
  }

  /** Frees the key, when nothing of the run remains. */
  discard(): Promise<void> {
    return this.#quietly(({ id, owner }) => this.#runtime.store.use((database) => releaseKey(database, id, owner)));
  }

  async #save(entries: ReadonlyMap<string, Entry>, lease: number): Promise<void> {
    const claim = this.#claim;
    if (claim === undefined) return;
    const content: Content = { version: 1, run: this.#run, entries: [...entries] };
    const sealed = encrypt(
      Buffer.from(JSON.stringify(content)),
      `journal ${claim.id}`,
      this.#runtime.keyring.keys('store'),
    );
    if (!(await this.#runtime.store.use((database) => writeJournal(database, claim, sealed, lease))))
      throw overloaded('A repeat of this submission has taken over.', 'journal taken over');
  }

  // The visitor must still learn the outcome, and the "started" that stays behind keeps a repeat from doubling it.
  async #quietly(work: (claim: KeyClaim) => Promise<unknown>): Promise<void> {
    if (this.#claim === undefined) return;
    await work(this.#claim).catch((error: SinkError) =>
      this.#runtime.log.warn({ reason: error.details.reason }, 'journal not updated'),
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
