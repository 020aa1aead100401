import { sql } from 'kysely';
import Libsql from 'libsql';
import { expect, onTestFinished, test } from 'vitest';
import { addDeliveries, claimDue, findAbandoned, inLine } from '../../shared/io/store/queue.ts';
import { settle } from '../../shared/io/store/settle.ts';
import { Store } from '../../shared/io/store/store.ts';
import { describeOnStores } from '../support/stores.ts';

// The delivered rows fill over 1,000 pages.
const MOST_PAGES = 100;
const NARROW_SEARCH = /^SEARCH .*\((rowid=|id=|lease_until<|target=\? AND due_at<|\(line,state\)>)/;
const PROGRESS = { delay: 0, tries: 0, attempts: '[]' };

function fill(db, state, count) {
  const dueAt = state === 'pending' ? 'case when n = 1 then 1 end' : 'cast(null as bigint)';
  const statement = `insert into formsink_deliveries (id, target, method, line, state, due_at, tries, attempts, key_id, result, created_at)
    with recursive numbers(n) as (select 1 union all select n + 1 from numbers where n < ${count})
    select '${state}' || n, 't', 'post', 'line', '${state}', ${dueAt}, 0, '[]', 'k', 'r', 1 from numbers`;
  return sql.raw(statement).execute(db.sql);
}

/** The queries that queue, claim and settle one delivery. */
async function queriesOfOneDelivery(db) {
  const queries = [];
  const recorder = {
    transformQuery({ node, queryId }) {
      queries.push(db.sql.getExecutor().compileQuery(node, queryId));
      return node;
    },
    transformResult: async ({ result }) => result,
  };
  const watched = { ...db, sql: db.sql.withPlugin(recorder) };
  const row = {
    id: 'new',
    line: 'line',
    target: 't',
    form: null,
    method: 'post',
    key_id: 'k',
    payload: '',
    result: '',
  };
  await inLine(watched, 'line', (transaction) =>
    addDeliveries(transaction, [{ ...row, ...PROGRESS, state: 'pending' }]),
  );
  await findAbandoned(watched, 't');
  const [claimed] = await claimDue(watched, 't', 8, 60_000);
  await settle(watched, claimed, { ...PROGRESS, state: 'delivered' }, '');
  return queries.filter((query) => /^\s*(select|with|update).*formsink_deliveries/.test(query.sql));
}

async function readsTooMuch({ engine, sql: connection }, query, url) {
  const explain = async (how) => (await connection.executeQuery({ ...query, sql: `explain ${how} ${query.sql}` })).rows;
  if (engine === 'sqlite')
    // On a connection of its own, since a statement that explains a write stays open.
    return new Libsql(url.slice('sqlite:'.length))
      .prepare(`explain query plan ${query.sql}`)
      .all(query.parameters)
      .some(({ detail }) => detail.includes('formsink_deliveries') && !NARROW_SEARCH.test(detail));
  const [{ 'QUERY PLAN': plans }] = await explain('(analyze, buffers, format json)');
  return plans[0].Plan['Shared Hit Blocks'] + plans[0].Plan['Shared Read Blocks'] > MOST_PAGES;
}

describeOnStores('a delivery among 100,000 delivered ones', (newStore, postgres) => {
  const histories = [
    ['no statistics', ['delivered', 'backlog']],
    ['statistics that know of the backlog', ['delivered', 'backlog', 'analyze']],
    ['statistics from before the backlog', ['delivered', 'analyze', 'backlog']],
    ['statistics of a backlog that has drained', ['delivered', 'backlog', 'analyze', 'drain', 'vacuum']],
    ['statistics of its first busy moment', ['few', 'lease', 'analyze', 'drain', 'delivered']],
  ];
  // Only PostgreSQL gathers statistics by itself.
  test.each(postgres ? histories : histories.slice(0, 1))(
    'reads only a few rows, with %s',
    { tags: 'slow' },
    async (_, history) => {
      const url = await newStore();
      const store = new Store(url, '.');
      onTestFinished(() => store.close());
      const db = await store.use(async (database) => database);
      const run = (statement) => sql.raw(statement).execute(db.sql);
      const steps = {
        few: () => fill(db, 'pending', 50),
        lease: () => run('update formsink_deliveries set due_at = seq, lease_until = seq'),
        delivered: () => fill(db, 'delivered', 100_000),
        vacuum: () => run('vacuum'),
        backlog: () => fill(db, 'pending', 20_000),
        analyze: () => run('analyze'),
        drain: () =>
          run(
            "update formsink_deliveries set state = 'delivered', due_at = null, lease_until = null where state = 'pending'",
          ),
      };
      if (db.engine === 'postgres') await run('alter table formsink_deliveries set (autovacuum_enabled = false)');
      for (const step of history) await steps[step]();
      const queries = await queriesOfOneDelivery(db);
      const wasteful = [];
      for (const query of queries) if (await readsTooMuch(db, query, url)) wasteful.push(query.sql);
      expect([queries.length > 4, wasteful]).toEqual([true, []]);
    },
  );
});
