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

export function openSqlite(file: string): Database {
  mkdirSync(dirname(file), { recursive: true, mode: 0o700 });
  closeSync(openSync(file, 'a', 0o600));
  const database = new Libsql(file);
  // With synchronous = full, a commit has reached the disk when it returns.
  database.exec(
    'pragma busy_timeout = 5000; pragma journal_mode = wal; pragma synchronous = full; pragma secure_delete = fast',
  );
  const config: SqliteDialectConfig = { database };
  const dialect = Object.assign(new SqliteDialect(config), { createDriver: () => new ImmediateDriver(config) });
  return {
    engine: 'sqlite',
    sql: new Kysely<Tables>({ dialect }),
    now: (offset = 0) => sql<number>`cast(unixepoch('subsec') * 1000 + ${Math.round(offset)} as integer)`,
  };
}
