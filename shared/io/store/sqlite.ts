import { closeSync, mkdirSync, openSync } from 'node:fs';
import { dirname } from 'node:path';
import {
  CompiledQuery,
  type DatabaseConnection,
  Kysely,
  SqliteDialect,
  type SqliteDialectConfig,
  SqliteDriver,
  sql,
} from 'kysely';
import Libsql from 'libsql';
import type { Database, Tables } from './tables.ts';

// A deferred transaction that starts with a read fails at its first write if another process wrote in between.
class ImmediateDriver extends SqliteDriver {
  override async beginTransaction(connection: DatabaseConnection): Promise<void> {
    await connection.executeQuery(CompiledQuery.raw('begin immediate'));
  }
}

// One connection for each file. A second in the same process would block the thread waiting for the first's lock.
const connections = new Map<string, { readonly kysely: Kysely<Tables>; users: number }>();

export function openSqlite(file: string): Database {
  const connection = connections.get(file) ?? { kysely: connect(file), users: 0 };
  connections.set(file, connection);
  connection.users += 1;
  return {
    engine: 'sqlite',
    sql: connection.kysely,
    // Its transactions run one at a time anyway.
    lock: () => Promise.resolve(),
    now: (offset = 0) => sql<number>`cast(unixepoch('subsec') * 1000 + ${Math.round(offset)} as integer)`,
    forgetDeleted: () => sql`pragma wal_checkpoint(truncate)`.execute(connection.kysely),
    async close(): Promise<void> {
      if (--connection.users > 0) return;
      connections.delete(file);
      await connection.kysely.destroy();
    },
  };
}

function connect(file: string): Kysely<Tables> {
  mkdirSync(dirname(file), { recursive: true, mode: 0o700 });
  closeSync(openSync(file, 'a', 0o600));
  const database = new Libsql(file);
  // With synchronous = full, a commit has reached the disk when it returns.
  const pragmas = [
    'busy_timeout = 5000',
    'journal_mode = wal',
    'synchronous = full',
    'secure_delete = on',
    'foreign_keys = on',
  ];
  for (const pragma of pragmas) database.exec(`pragma ${pragma}`);
  const config: SqliteDialectConfig = { database };
  return new Kysely<Tables>({
    dialect: Object.assign(new SqliteDialect(config), { createDriver: () => new ImmediateDriver(config) }),
  });
}
