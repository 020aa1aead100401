import { join } from 'node:path';
import { afterAll, beforeAll, describe } from 'vitest';
import { describeWith } from './programs.ts';
import { writeFolder } from './project.ts';
import { startPostgres } from './system.mjs';

/** A suite that gets `newStore()`, which gives an empty database's URL, and the server. */
export function describeOnPostgres(title, suite) {
  describeWith('initdb', `${title} on PostgreSQL`, (initdb) => {
    const running = {};
    beforeAll(async () => {
      Object.assign(running, await startPostgres(initdb));
    });
    afterAll(() => running.stop());
    suite(() => running.createDatabase(), running);
  });
}

/** The same suite on both engines. */
export function describeOnStores(title, suite) {
  describe(`${title} on SQLite`, () => suite(async () => `sqlite:${join(writeFolder(), 'store.db')}`));
  describeOnPostgres(title, suite);
}
