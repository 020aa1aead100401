// The fault run, on both stores. `--short` is the size that CI runs.
import { parseArgs } from 'node:util';
import { startPostgres } from '../support/system.mjs';
import { trial } from './trial.mjs';

const SHORT = { submissions: 360, kills: 2, clients: 8 };
const FULL = { submissions: 10_000, kills: 24, clients: 16 };
const EXAMPLES = 3;
const STORES = { postgres: 'Two replicas, PostgreSQL', sqlite: 'One, SQLite' };

const { values } = parseArgs({
  options: {
    short: { type: 'boolean' },
    submissions: { type: 'string' },
    kills: { type: 'string' },
    store: { type: 'string' },
  },
});
const usual = values.short ? SHORT : FULL;
const size = {
  submissions: Number(values.submissions ?? usual.submissions),
  kills: Number(values.kills ?? usual.kills),
  clients: usual.clients,
};
for (const [name, value] of Object.entries(size))
  if (!Number.isInteger(value) || value < 1) throw new Error(`--${name} takes a whole number above 0.`);
const stores = Object.keys(STORES).filter((store) => store === (values.store ?? store));
if (stores.length === 0) throw new Error('--store takes postgres or sqlite.');

// Side by side, since a trial spends much of its time waiting for leases to run out.
const postgres = stores.includes('postgres') ? await startPostgres() : undefined;
const verdicts = await Promise.all(
  stores.map((store) => trial(size, store === 'postgres' ? { postgres } : {})),
).finally(() => postgres?.stop());

const row = (...cells) => console.log(`| ${cells.map((cell) => cell.toLocaleString('en')).join(' | ')} |`);
row('', ...stores.map((store) => STORES[store]));
console.log(`|---|${'--:|'.repeat(stores.length)}`);
for (const name of Object.keys(verdicts[0].figures)) row(name, ...verdicts.map(({ figures }) => figures[name]));
for (const name of Object.keys(verdicts[0].violations))
  row(name, ...verdicts.map(({ violations }) => violations[name].length));

const found = verdicts.flatMap(({ violations }, index) =>
  Object.entries(violations).flatMap(([name, cases]) =>
    cases.slice(0, EXAMPLES).map((each) => [`${name}, on ${stores[index]}:`, each]),
  ),
);
for (const [title, { number, name, key, sentAt, answeredAt, result, state, seen, kept, mails }] of found) {
  const writes = seen.map(({ method, path, effect, fault, at }) => [method, path, effect, fault, at].join(' '));
  const inbox = kept.map(({ outcome, keptAt }) => `${outcome} ${keptAt}`);
  const mailed = mails?.map(({ recipient, delivery, offered }) =>
    [recipient, delivery?.state, ...offered.flatMap(({ effect, fault, messageId }) => [effect, fault, messageId])].join(
      ' ',
    ),
  );
  console.error(title, JSON.stringify({ number, name, key, sentAt, answeredAt, result, state, writes, inbox, mailed }));
}
process.exit(found.length > 0 ? 1 : 0);
