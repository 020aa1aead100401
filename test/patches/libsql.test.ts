import { join } from 'node:path';
import Libsql from 'libsql';
import { describe, expect, test } from 'vitest';
import { execOffLoop } from '../../shared/io/store/libsql-patch.ts';
import { writeFolder } from '../support/project.ts';

function twoConnections(patience) {
  const file = join(writeFolder(), 'test.db');
  const [holder, waiter] = [new Libsql(file), new Libsql(file)];
  holder.exec('pragma journal_mode = wal; create table t (n); begin immediate');
  waiter.exec(`pragma busy_timeout = ${patience}`);
  return { holder, waiter };
}

describe('the patch holds', () => {
  test('the event loop goes on while it waits for a lock, and it acts on the same connection', async () => {
    const { holder, waiter } = twoConnections(20_000);
    setImmediate(() => holder.exec('commit'));
    await execOffLoop(waiter, 'begin immediate');
    expect(waiter.inTransaction).toBe(true);
  });

  test('a failure keeps its code', async () => {
    await expect(execOffLoop(twoConnections(1).waiter, 'begin immediate')).rejects.toMatchObject({
      code: 'SQLITE_BUSY',
    });
  });
});

test('the patch is still needed: libsql alone waits on the event loop', () => {
  expect(() => twoConnections(1).waiter.exec('begin immediate')).toThrow(/locked/);
});
