import { giveWay } from '#shared/base/event-loop/slices.ts';
import type { MemoryShare } from '#shared/base/memory/budget.ts';
import { decrypt, encrypt, keyId } from '#shared/base/secret/encryption.ts';
import type { Keys } from '#shared/base/secret/keyring.ts';
import type { FieldValue, Upload } from '#shared/content/post/posted-form.ts';
import { contextOfPiece, type FilePiece, findPiece } from '#shared/io/store/file-pieces.ts';
import type { KeyNeeds } from '#shared/sending/delivery/idempotency.ts';
import type { Entries } from '../form/entries.ts';
import { PIECE_BYTES, piecesOf } from './pieces.ts';

/** As cipher text, as base64 and by the database's driver. */
const COPIES_OF_A_PIECE = 5;

/** The file, and its base64 in a request. */
const COPIES_OF_A_FILE = 1 + 4 / 3;

type FileHead = Omit<Upload, 'bytes'>;

/** The fields that had files, as a journal lists them. The bytes are in the store beside it, in this order. */
export type KeptFiles = readonly (readonly [field: string, values: readonly (string | FileHead)[]])[];

export function listFiles(files: Entries): KeptFiles {
  const headOf = ({ bytes, ...head }: Upload): FileHead => ({ ...head, size: bytes.length });
  return Array.from(files, ([field, values]) => [
    field,
    values.map((value) => (typeof value === 'string' ? value : headOf(value))),
  ]);
}

/** The memory that `sealPieces` needs. */
export function costOfSealing(files: Entries): number {
  return Math.min(sizeOf([...files]), PIECE_BYTES) * COPIES_OF_A_PIECE;
}

export function* sealPieces(id: string, files: Entries, keys: Keys): Generator<FilePiece> {
  for (const [position, piece] of piecesIn(files).entries())
    yield { position, sealed: encrypt(piece, contextOfPiece(id, position), keys), key_id: keyId(keys[0]) };
}

/** It waits for room in the memory budget. Undefined if a piece is gone, or no secret opens it. */
export async function openFiles(
  id: string,
  kept: KeptFiles,
  { store, keyring }: KeyNeeds,
  memory: MemoryShare,
): Promise<Entries | undefined> {
  await memory.reserve(Math.ceil(sizeOf(kept) * COPIES_OF_A_FILE));
  const withRoom = (value: string | FileHead): FieldValue =>
    typeof value === 'string' ? value : { ...value, bytes: Buffer.alloc(value.size) };
  const files = new Map(kept.map(([field, values]) => [field, values.map(withRoom)]));
  for (const [position, room] of piecesIn(files).entries()) {
    const sealed = await store.use((database) => findPiece(database, id, position));
    const piece = decrypt(sealed ?? '', contextOfPiece(id, position), keyring.keys('store'));
    if (piece === undefined) return undefined;
    piece.copy(room);
    await giveWay();
  }
  return files;
}

function piecesIn(files: Entries): Buffer[] {
  return [...files.values()].flat().flatMap((value) => (typeof value === 'string' ? [] : piecesOf(value.bytes)));
}

function sizeOf(files: KeptFiles): number {
  return files
    .flatMap(([, values]) => values)
    .reduce((sum, each) => sum + (typeof each === 'string' ? 0 : each.size), 0);
}
