import { createHash, createHmac, randomUUID } from 'node:crypto';
import { giveWay } from '#shared/base/event-loop/slices.ts';
import { SinkError } from '#shared/base/result/errors.ts';
import { decrypt, encrypt, keyId } from '#shared/base/secret/encryption.ts';
import type { Keyring } from '#shared/base/secret/keyring.ts';
import { randomId } from '#shared/base/secret/random.ts';
import type { Limits } from '#shared/base/settings/limits.ts';
import type { Visitor } from '#shared/io/identity/visitor.ts';
import * as rows from '#shared/io/store/drafts.ts';
import type { Room } from '#shared/io/store/room.ts';
import type { Store } from '#shared/io/store/store.ts';
import type { Database } from '#shared/io/store/tables.ts';
import { COPIES_FOR_THE_STORE } from '#shared/sending/build/body-cost.ts';
import type { Form } from '../form/form.ts';
import { type Draft, filesOf } from './draft.ts';
import { requireRoom, sizeOf } from './room.ts';

/** How long a form without `drafts` keeps its progress after the last change. */
const VISIT = 4 * 3_600_000;

export interface DraftNeeds {
  readonly store: Store;
  readonly keyring: Keyring;
  readonly limits: Limits;
  readonly draftRoom: Room;
}

export type NewDraft = Pick<Draft, 'language' | 'startedAt' | 'record'>;

export interface Found {
  readonly draft: Draft;
  readonly expiresAt: number;
}

export function noSuchDraft(): SinkError {
  return new SinkError('not_found', 'There is no such draft. It may have expired.');
}

/** It is still sealed, and its form says who may open it. */
export function findDraftRow(id: string, { store }: DraftNeeds): Promise<rows.DraftRow | undefined> {
  return store.useIfExists((database) => rows.findDraft(database, digest(id)));
}

export function blankDraft({ name }: Form, start: NewDraft): Draft {
  const id = randomId();
  return { version: 1, id, form: name, fields: [], visited: [], key: randomUUID(), ...start };
}

/** One visitor's way to the drafts of one form. */
export class Drafts {
  readonly #form: Form;
  readonly #needs: DraftNeeds;
  readonly #visitor: Visitor;
  readonly #owner: string | null;

  constructor(form: Form, needs: DraftNeeds, visitor: Visitor) {
    this.#form = form;
    this.#needs = needs;
    this.#visitor = visitor;
    this.#owner = visitor.user ? digest(`user ${visitor.user.claims.sub}`) : null;
  }

  async find(id: string | undefined): Promise<Found | undefined> {
    return id === undefined ? undefined : this.foundIn(await findDraftRow(id, this.#needs));
  }

  foundIn(row: rows.DraftRow | undefined): Found | undefined {
    const draft = this.#open(row);
    return row && draft && { draft, expiresAt: Number(row.expires_at) };
  }

  /** The signed-in user's open ones, the newest first. */
  async own(): Promise<Draft[]> {
    const owner = this.#owner;
    const found =
      owner &&
      (await this.#needs.store.useIfExists((database) => rows.draftsOfOwner(database, owner, this.#form.name)));
    return (found || []).flatMap((row) => this.#open(row) ?? []);
  }

  /** `address` is what an anonymous visitor's drafts are counted by. */
  async create(draft: Draft, contents: ReadonlyMap<string, Buffer>, address: string): Promise<Draft> {
    const client =
      this.#owner ??
      createHmac('sha256', this.#needs.keyring.keys('store')[0]).update(`client ${address}`).digest('hex');
    await this.#reserve([...contents.values()].map(({ length }) => length));
    await this.#needs.store.transact((transaction) =>
      this.#write(transaction, { client, size: 0 }, undefined, draft, contents),
    );
    return draft;
  }

  /** Changes that come at once are made one after the other, each on what the last has left. */
  async update(
    id: string,
    change: (draft: Draft, transaction: Database) => Draft | Promise<Draft>,
    contents: ReadonlyMap<string, Buffer> = new Map(),
  ): Promise<Draft> {
    await this.#reserve([...contents.values()].map(({ length }) => length));
    return this.#needs.store.transact(async (transaction) => {
      const row = await rows.lockDraft(transaction, digest(id));
      const before = this.#open(row);
      if (row === undefined || before === undefined) throw noSuchDraft();
      const after = await change(before, transaction);
      if (after !== before) await this.#write(transaction, row, before, after, contents);
      return after;
    });
  }

  remove(id: string): Promise<void> {
    return this.#needs.store.transact(async (transaction) => {
      if (this.#open(await rows.lockDraft(transaction, digest(id))) === undefined) throw noSuchDraft();
      await rows.deleteDraft(transaction, digest(id));
    });
  }

  /** The bytes of its files. Undefined if one is gone, because the draft has changed since it was read. */
  async contentsOf(draft: Draft): Promise<Map<string, Buffer> | undefined> {
    const { store, keyring } = this.#needs;
    const id = digest(draft.id);
    const contents = new Map<string, Buffer>();
    await this.#reserve(filesOf(draft).map(({ size }) => size));
    for (const { file } of filesOf(draft)) {
      const sealed = await store.use((database) => rows.findDraftFile(database, id, file));
      const bytes = decrypt(sealed ?? '', rows.contextOfDraftFile(id, file), keyring.keys('store'));
      if (bytes === undefined) return undefined;
      contents.set(file, bytes);
    }
    return contents;
  }

  async #reserve(sizes: readonly number[]): Promise<void> {
    if (sizes.length === 0) return;
    await this.#visitor.memory?.reserve(sizes.reduce((sum, size) => sum + size) * COPIES_FOR_THE_STORE);
    await giveWay();
  }

  /** Another user's is as good as none. The seal is authenticated, so what opens is a draft that we wrote. */
  #open(row: rows.DraftRow | undefined): Draft | undefined {
    if (row?.form !== this.#form.name || (row.owner !== null && row.owner !== this.#owner)) return undefined;
    const plain = decrypt(row.sealed, rows.contextOfDraft(row.id), this.#needs.keyring.keys('store'));
    const draft: Draft | undefined = plain && JSON.parse(plain.toString());
    return draft?.version === 1 ? draft : undefined;
  }

  async #write(
    transaction: Database,
    { client, size: taken }: Pick<rows.DraftRow, 'client' | 'size'>,
    before: Draft | undefined,
    draft: Draft,
    contents: ReadonlyMap<string, Buffer>,
  ): Promise<void> {
    const { keyring, limits } = this.#needs;
    const keys = keyring.keys('store');
    const [id, key_id] = [digest(draft.id), keyId(keys[0])];
    // An outcome must be recorded whatever the limits have become.
    const size = draft.fields === before?.fields ? taken : sizeOf(draft, limits);
    await requireRoom(transaction, client, taken, size, this.#needs);
    const sealed = encrypt(Buffer.from(JSON.stringify(draft)), rows.contextOfDraft(id), keys);
    const row = { id, form: draft.form, owner: this.#owner, client, size, key_id, sealed };
    await rows.writeDraft(transaction, row, this.#form.settings.drafts?.keep ?? VISIT);
    const files = new Set(filesOf(draft).map(({ file }) => file));
    for (const { file } of filesOf(before)) if (!files.has(file)) await rows.dropDraftFile(transaction, id, file);
    for (const [file, bytes] of contents)
      if (files.has(file))
        await rows.addDraftFile(transaction, {
          id,
          file,
          key_id,
          sealed: encrypt(bytes, rows.contextOfDraftFile(id, file), keys),
        });
  }
}

function digest(text: string): string {
  return createHash('sha256').update(text).digest('hex');
}
