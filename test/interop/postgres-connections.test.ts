import { once } from 'node:events';
import { chmodSync } from 'node:fs';
import net from 'node:net';
import { join } from 'node:path';
import { sql } from 'kysely';
import { expect, onTestFinished, test } from 'vitest';
import { createPool } from '../../shared/io/store/pool.ts';
import { openPostgres } from '../../shared/io/store/postgres.ts';
import { KEY, startApi } from '../support/api.ts';
import { issueCertificates } from '../support/certificates.ts';
import { eventually, start } from '../support/cli.ts';
import { describeWith } from '../support/programs.ts';
import { writeFolder } from '../support/project.ts';
import { describeOnPostgres } from '../support/stores.ts';
import { findProgram, freePort, query, UNPRIVILEGED } from '../support/system.mjs';

const NOTE = { fields: { note: {} }, body: 'json' };
const onPort = (url, port) => Object.assign(new URL(url), { port }).href;

async function startPooler(program, url, settings = '', files = {}) {
  const port = await freePort();
  const cwd = writeFolder({
    ...files,
    'users.txt': '"sink" ""\n',
    'pooler.ini': `[databases]\n* = host=127.0.0.1 port=${new URL(url).port}\n[pgbouncer]\nlisten_addr=127.0.0.1\nlisten_port=${port}
unix_socket_dir=\nauth_type=trust\nauth_file=users.txt\npool_mode=transaction\ndefault_pool_size=2\n${settings}\n`,
  });
  chmodSync(cwd, 0o755);
  start(program, ['pooler.ini'], { cwd, ...UNPRIVILEGED });
  await eventually(async () => (await once(net.connect(port, '127.0.0.1').resume().end(), 'close'))[0]).toBe(false);
  return { url: onPort(url, port), cwd };
}

/** What the log says of a post to a queue in this store. */
async function reasonFor(store) {
  const { submit, sink } = await startApi(NOTE, { config: { store }, target: { delivery: 'queued' } });
  const { status, text } = await submit({ note: 'a' });
  expect(text).not.toMatch(/TLS|pooler/);
  return status === 202 ? 'accepted' : sink.log.findLast(({ reason }) => reason).reason;
}

describeOnPostgres('connections', (newStore) => {
  test('one that a failover left silent is not used again', async () => {
    const url = await newStore();
    const pairs = [];
    const relay = net.createServer((near) => {
      const far = net.connect(Number(new URL(url).port), '127.0.0.1');
      pairs.push([near, far].map((socket) => socket.on('error', () => {})));
      near.pipe(far).pipe(near);
    });
    await once(relay.listen(0, '127.0.0.1'), 'listening');
    const pool = createPool({ connectionString: onPort(url, relay.address().port), max: 1 }, 1500);
    onTestFinished(() => pool.end().finally(() => relay.close()));
    const client = await pool.connect();
    for (const [near, far] of pairs) {
      near.unpipe(far).resume();
      far.unpipe(near).destroy();
    }
    await expect(client.query('select 1')).rejects.toMatchObject({ code: 'ETIMEDOUT' });
    // As the store's query builder does, which passes on no error.
    client.release();
    expect((await pool.query('select 2 as n')).rows).toEqual([{ n: 2 }]);
  });

  test('a refusal by the server is explained in the log', async () => {
    const url = await newStore();
    expect(await reasonFor(`${url}?sslmode=verify-full`)).toMatch(/offers no TLS/);
    expect(await reasonFor(`${url}_none`)).toMatch(/3D000.*no such database/);
    expect(await reasonFor(url.replace('sink@', 'nobody@'))).toMatch(/28000.*user or password/);
  });

  describeWith('pgbouncer', 'through PgBouncer in transaction mode', (pgbouncer) => {
    test('the queue, keys and SQL steps work', async () => {
      const direct = await newStore();
      await query(direct, 'create table notes (note text)');
      const { url } = await startPooler(pgbouncer, direct);
      const steps = [
        { name: 'keep', sql: { database: 'db', modify: 'insert into notes values (:note)' } },
        { name: 'count', sql: { database: 'db', select: 'select count(*) as n from notes' } },
        { name: 'tell', send: { target: 'api', body: 'json' } },
      ];
      const config = { store: url, databases: { db: { url } } };
      const { submit, target } = await startApi(
        { fields: NOTE.fields, steps },
        { config, target: { delivery: 'queued' } },
      );
      const notes = Array.from({ length: 8 }, (_, index) => `n${index}`);
      const post = (note) => submit({ note }, { 'idempotency-key': KEY['idempotency-key'] + note });
      for (const round of [1, 2])
        expect([round, (await Promise.all(notes.map(post))).map(({ status }) => status)]).toEqual([
          round,
          notes.map(() => 202),
        ]);
      await eventually(() => target.requests.map(({ body }) => JSON.parse(body).note).sort()).toEqual(notes);
      expect((await query(direct, 'select note from notes order by 1')).map(({ note }) => note)).toEqual(notes);
    });

    test('a frozen transaction is limited, and the session is left as it was', async () => {
      const database = openPostgres((await startPooler(pgbouncer, await newStore())).url);
      onTestFinished(() => database.close());
      const limit = async (on) =>
        (await sql`select current_setting('idle_in_transaction_session_timeout') as t`.execute(on)).rows[0].t;
      expect([await database.sql.transaction().execute(limit), await limit(database.sql)]).toEqual(['10s', '0']);
    });

    test('its refusals are explained in the log', async () => {
      const direct = await newStore();
      const { url } = await startPooler(pgbouncer, direct, 'pool_mode=statement');
      expect(await reasonFor(url)).toMatch(/pool_mode to transaction/);
      expect(await reasonFor(`${url}?statement_timeout=5000`)).toMatch(/ignore_startup_parameters/);
      expect(await reasonFor(url.replace('sink@', 'nobody@'))).toMatch(/user or password/);
    });

    test('a certificate is verified, and the log says how to trust it', async () => {
      const { ca, server } = issueCertificates(findProgram('openssl'));
      const settings = 'client_tls_sslmode=require\nclient_tls_cert_file=cert.pem\nclient_tls_key_file=key.pem';
      const files = { 'ca.pem': ca, 'cert.pem': server.cert, 'key.pem': server.key };
      const { url, cwd } = await startPooler(pgbouncer, await newStore(), settings, files);
      expect(await reasonFor(url)).toMatch(/Add sslmode=verify-full/);
      expect(await reasonFor(`${url}?sslmode=require`)).toMatch(/not trusted\. Add sslrootcert/);
      expect(await reasonFor(`${url}?sslmode=verify-full&sslrootcert=${join(cwd, 'ca.pem')}`)).toBe('accepted');
    });
  });
});
