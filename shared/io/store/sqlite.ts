import { closeSync, mkdirSync, openSync } from 'node:fs';
import { dirname } from 'node:path';
import { Kysely, SqliteAdapter, SqliteIntrospector, SqliteQueryCompiler, sql } from 'kysely';
import { SharedCommits } from './shared-commits.ts';
import { IMPATIENT, SqliteConnection } from './sqlite-connection.ts';
import type { SqliteFile } from './sqlite-driver.ts';
import { sqliteDriver } from './sqlite-driver.ts';
import { tableOf } from './table-of.ts';
import type { Database, Tables } from './tables.ts';

// With synchronous = full, a commit has reached the disk when it returns. A savepoint would need a temporary file.
const WRITING = [
  'journal_mode = wal',
  'synchronous = full',
  'secure_delete = on',
  'foreign_keys = on',
  'temp_store = memory',
  // In pages. Keys are spread over the whole index, so the default of 1000 is reached every few hundred posts.
  'wal_autocheckpoint = 4000',
  IMPATIENT,
];

interface OpenFile extends SqliteFile {
  readonly kysely: Kysely<Tables>;
  users: number;
}

// One writer for each file, so that all of a process's writes can share a commit.
const openFiles = new Map<string, OpenFile>();

export function openSqlite(path: string): Database {
  const file = openFiles.get(path) ?? connect(path);
  openFiles.set(path, file);
  file.users += 1;
  return {
    engine: 'sqlite',
    sql: file.kysely,
    raw: sql,
    // Its transactions run one at a time anyway.
    lock: () => Promise.resolve(),
    now: (offset = 0) => sql<number>`cast(unixepoch('subsec') * 1000 + ${Math.round(offset)} as integer)`,
    tableOf,
    forgetDeleted: () => file.commits.between(() => file.writer.runPatiently('pragma wal_checkpoint(truncate)')),
    async close(): Promise<void> {
      if (--file.users > 0) return;
      openFiles.delete(path);
      await file.kysely.destroy();
    },
  };
}

function connect(path: string): OpenFile {
  mkdirSync(dirname(path), { recursive: true, mode: 0o700 });
  closeSync(openSync(path, 'a', 0o600));
  const writer = new SqliteConnection(path, WRITING);
  const file = { writer, reader: new SqliteConnection(path), commits: new SharedCommits(writer) };
  const kysely = new Kysely<Tables>({
    dialect: {
      createDriver: () => sqliteDriver(file),
      createAdapter: () => new SqliteAdapter(),
      createQueryCompiler: () => new SqliteQueryCompiler(),
      createIntrospector: (database) => new SqliteIntrospector(database),
    },
  });
  return { ...file, kysely, users: 0 };
}
