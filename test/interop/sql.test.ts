import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import Libsql from 'libsql';
import { describe, expect, test } from 'vitest';
import { formsink } from '../support/cli.ts';
import { exampleFiles, startExample } from '../support/examples.ts';
import { stepsOf } from '../support/flows.ts';
import { problemsOf } from '../support/forms.ts';
import { writeFolder } from '../support/project.ts';
import { expectError } from '../support/sink.ts';
import { describeOnPostgres } from '../support/stores.ts';
import { query } from '../support/system.mjs';

const FILES = exampleFiles('back-ends', 'SQL');
const NASTY = "x'); drop table lines; -- :order $1 ?1 é😀";

async function start(url, run, forms = {}, config = '') {
  await run(url, FILES['schema.sql']);
  const sink = await startExample(
    { ...FILES, ...forms, 'formsink.yaml': FILES['formsink.yaml'] + config },
    { DATABASE_URL: url },
  );
  const post = (form, body, headers) =>
    sink.raw(JSON.stringify(body), { 'content-type': 'application/json', ...headers }, `/forms/${form}`);
  const save = (...lines) =>
    post('lines', { order: 'o1', lines: lines.map(([state, sku, quantity]) => ({ state, sku, quantity })) });
  const stored = async () =>
    (await run(url, 'select sku, quantity from lines order by sku')).map(({ sku, quantity }) => [sku, quantity]);
  return { ...sink, post, save, stored };
}

const flow = (steps, result = {}) => ({
  'forms/f.yaml': {
    fields: { a: {} },
    steps: steps.map(({ more, ...sql }, index) => ({ name: `s${index}`, sql: { database: 'shop', ...sql }, ...more })),
    result,
  },
});

function onEngine(newDatabase, run) {
  test('each marked row picks its statement, and values stay values', async () => {
    const { save, stored } = await start(await newDatabase(), run);
    await save(['inserted', 'a', 1], ['inserted', 'b', 2], ['inserted', NASTY, undefined]);
    const answer = await save(['updated', 'a', 5], ['deleted', 'b'], [undefined, 'c', 9], ['inserted', 'd', 3]);
    expect(answer.json.resultAttributeData).toEqual({ pieces: '8' });
    expect(await stored()).toEqual([
      ['a', 5],
      ['d', 3],
      [NASTY, null],
    ]);
  });

  test("one bad row saves none, and the database's words stay inside", async () => {
    const { save, stored, log } = await start(await newDatabase(), run);
    const refused = await save(['inserted', 'secret', 1], ['inserted', 'b', 100]);
    expectError(refused, 424, 'target_rejected', /^The database refused the values\.$/);
    expect(refused.json.fault.code).toMatch(/^(23514|SQLITE_CONSTRAINT_CHECK)$/);
    expectError(await save(['inserted', 'a', 1], ['updated', 'gone', 1]), 412, 'precondition_failed');
    expect([await stored(), JSON.stringify(log).includes('secret')]).toEqual([[], false]);
  });

  test('posts at once do not share a transaction', async () => {
    const { save, stored } = await start(await newDatabase(), run);
    await Promise.all(
      Array.from({ length: 30 }, (_, index) =>
        save(['inserted', `a${index}`, 1], ['inserted', `b${index}`, index % 2 ? 100 : 1]),
      ),
    );
    expect(await stored()).toHaveLength(30);
  });

  test('a select cannot write, and is bounded', async () => {
    const many = 'with recursive n(i) as (select 1 union all select i + 1 from n) select i from n';
    const steps = [
      { select: "insert into lines values ('o', 's', 1) returning sku", more: { when: 'a' } },
      { select: many },
    ];
    const { post, stored } = await start(await newDatabase(), run, flow(steps));
    expectError(await post('f', { a: 'x' }), 502, 'target_failed', /Nothing was changed/);
    expectError(await post('f', {}), 413, 'too_large', /limits.rows/);
    expect(await stored()).toEqual([]);
  });

  test('returned rows keep their digits, and feed an undo', async () => {
    const insert = { modify: "insert into lines values ('o', :a, 1) returning sku, 9007199254740993 as big" };
    const undo = { sql: { database: 'shop', modify: 'delete from lines where sku = :s0.sku' } };
    const probe = {
      select: "select 1 as one where cast(:a as text) = 'ok'",
      more: { onError: 'undo', ifNone: { field: 'a', message: 'No.' } },
    };
    const { post, stored, folder } = await start(
      await newDatabase(),
      run,
      flow([{ ...insert, more: { undo } }, probe], { big: 's0.big' }),
    );
    const refused = await post('f', { a: 'x' });
    expect([problemsOf(refused), stepsOf(refused)]).toEqual([
      ['a: notFound'],
      ['s0 undone', 's1 failed', 's0/undo done'],
    ]);
    expect((await formsink(folder, 'preview', 'f', 'a=ok')).stdout).toContain('$1 = "ok"');
    expect((await post('f', { a: 'ok' })).json.resultAttributeData).toEqual({ big: '9007199254740993' });
    expect(await stored()).toEqual([['ok', 1]]);
  });

  test('a lone empty value is null', async () => {
    const { post, stored } = await start(
      await newDatabase(),
      run,
      flow([{ modify: "insert into lines values ('o', 's', :a)" }]),
    );
    await post('f', {});
    expect(await stored()).toEqual([['s', null]]);
  });
}

describe('SQL on SQLite', () => {
  const run = (url, text) => {
    const statement = new Libsql(url.slice('sqlite:'.length)).prepare(text);
    return text.startsWith('select') ? statement.all() : statement.run();
  };
  onEngine(() => `sqlite:${join(writeFolder(), 'shop.db')}`, run);

  test('a file that is missing is not made, and is found once it is there', async () => {
    const file = join(writeFolder(), 'late.db');
    const { post } = await start(`sqlite:${file}`, () => {}, flow([{ select: 'select 1 as one' }]));
    expectError(await post('f', {}), 502, 'target_unreachable');
    writeFileSync(file, '');
    expect((await post('f', {})).status).toBe(200);
  });
});

describeOnPostgres('SQL', (newDatabase, server) => {
  onEngine(newDatabase, query);

  test('a procedure gives its OUT parameters, or its own message', async () => {
    const url = await newDatabase();
    await query(
      url,
      `create procedure book(n integer, out day date, out ok boolean) language plpgsql as
      $$ begin if n > 5 then raise 'Only % are left.', 5; end if; day := '2030-01-31'; ok := true; end $$`,
    );
    const { post } = await start(
      url,
      query,
      flow([{ call: 'call book(:a, null, null)' }], { day: 's0.day', ok: 's0.ok' }),
    );
    expect((await post('f', { a: 1 })).json.resultAttributeData).toEqual({ day: '2030-01-31', ok: 'true' });
    expectError(await post('f', { a: 6 }), 424, 'target_rejected', /^Only 5 are left\.$/);
  });

  test('a slow statement is stopped, and a crash is survived', async () => {
    const files = { ...flow([{ select: 'select pg_sleep(:a)' }]), 'forms/lines.yaml': FILES['forms/lines.yaml'] };
    const url = await newDatabase();
    files['forms/f.yaml'].steps[0].sql.database = 'hasty';
    const { post, save } = await start(url, query, files, `  hasty: { url: "${url}", timeout: 500ms }\n`);
    expect((await post('f', { a: 30 })).json.fault.code).toBe('57014');
    await save(['inserted', 'a', 1]);
    await server.crash();
    expect(stepsOf(await save(['inserted', 'b', 1]))).toEqual(['save failed', 'sum notRun']);
    await server.start();
    expect((await save(['inserted', 'b', 1])).json.resultAttributeData).toEqual({ pieces: '2' });
  });
});
