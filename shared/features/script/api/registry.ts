import { createHash, randomUUID } from 'node:crypto';
import * as z from 'zod';
import { decrypt, encrypt, keyId } from '#shared/base/secret/encryption.ts';
import { ownMember } from '#shared/content/profile/provider.ts';
import { ABSENT_VERSION, deleteEntry, findEntry, saveEntry } from '#shared/io/store/registry.ts';
import { ApiError, type Handler, handler, type RunState, scalar } from './handler.ts';

const LARGEST_ENTRY = 1024 ** 2;

interface Versioned {
  readonly data: unknown;
  readonly version: string;
}

const place = [z.string(), scalar] as const;

export const REGISTRY_API: Readonly<Record<string, Handler>> = {
  'registry.get': handler(
    z.tuple(place),
    async ([namespace, id], run) => (await read(locate(namespace, id, run).key, run)).data,
  ),
  'registry.getVersion': handler(z.tuple(place), ([namespace, id], run) => read(locate(namespace, id, run).key, run)),
  'registry.save': handler(z.tuple([...place, z.unknown()]), ([namespace, id, data], run) =>
    save(locate(namespace, id, run), data, undefined, run),
  ),
  'registry.saveVersion': handler(
    z.tuple([...place, z.unknown(), z.string().nullish()]),
    ([namespace, id, data, version], run) => save(locate(namespace, id, run), data, version || undefined, run),
  ),
  'registry.delete': handler(z.tuple(place), async ([namespace, id], run) => {
    const { key } = locate(namespace, id, run);
    run.writes += 1;
    if (run.visitor.dryRun) run.visitor.dryRun.registry.delete(key);
    else await run.needs.store.use((database) => deleteEntry(database, key));
  }),
};

function locate(namespace: string, id: string, { needs }: RunState): { key: string; ttl: number } {
  const { ttl } = ownMember(needs.scripts.settings.registry, namespace) ?? {};
  if (ttl === undefined) throw new ApiError('That namespace is not under scripts.registry.');
  return {
    key: createHash('sha256')
      .update(JSON.stringify(['v1', namespace, id]))
      .digest('hex'),
    ttl,
  };
}

async function read(key: string, { needs: { store, keyring }, visitor: { dryRun } }: RunState): Promise<Versioned> {
  const absent = { data: null, version: ABSENT_VERSION };
  if (dryRun) return dryRun.registry.get(key) ?? absent;
  const entry = await store.use((database) => findEntry(database, key));
  if (entry === undefined) return absent;
  const plain = decrypt(entry.sealed, `registry ${key}`, keyring.keys('store'));
  if (plain === undefined) throw new ApiError('The entry was saved under a secret that is gone.');
  return { data: JSON.parse(plain.toString()), version: entry.version };
}

async function save(
  { key, ttl }: ReturnType<typeof locate>,
  data: unknown,
  expected: string | undefined,
  run: RunState,
): Promise<string> {
  const {
    needs: { store, keyring },
    visitor: { dryRun },
  } = run;
  const plain = Buffer.from(JSON.stringify(data ?? null));
  if (plain.length > LARGEST_ENTRY) throw new ApiError('An entry holds at most 1 MB.');
  const version = randomUUID();
  const keys = keyring.keys('store');
  let saved: boolean;
  if (dryRun) {
    saved = expected === undefined || expected === (await read(key, run)).version;
    if (saved) dryRun.registry.set(key, { data, version });
  } else {
    const entry = { id: key, version, key_id: keyId(keys[0]), sealed: encrypt(plain, `registry ${key}`, keys) };
    saved = await store.use((database) => saveEntry(database, entry, ttl, expected));
  }
  if (!saved) throw new ApiError('The entry has another version by now.');
  run.writes += 1;
  return version;
}
