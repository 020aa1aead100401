import type Libsql from 'libsql';
import AsyncLibsql from 'libsql/promise';

// libsql has a class that runs everything on the event loop, and one that hands each query to a thread, which takes
// longer than most queries do. Only a wait for the disk or for a lock is worth that. Borrowing the second's `exec`
// assumes that both classes keep the same kind of handle in `db`.

/** Runs a statement on another thread. The connection must not be used until it has ended. */
export async function execOffLoop(connection: Libsql.Database, statement: string): Promise<void> {
  await AsyncLibsql.prototype.exec.call(connection, statement);
}
