/** @module-tag slow */
import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, onTestFinished, test } from 'vitest';
import { Store } from '../../shared/io/store/store.ts';
import { KEY, startApi } from '../support/api.ts';
import { startCommand } from '../support/cli.ts';
import { inTurn, RESET } from '../support/queue.ts';
import { expectError, startSink } from '../support/sink.ts';
import { describeOnStores } from '../support/stores.ts';

const MINUTE = 60_000;
const MISSING = { status: 404 };
const FORM = {
  fields: { note: {} },
  computed: { ref: { script: 'ref' } },
  body: { json: { note: '${note}', ref: '${ref}' } },
  settle: { path: ['things', '{ref}'], after: '1h' },
};
const SCRIPT = 'function callService() { return { value: String(Math.random()).slice(2) }; }';

describeOnStores('the repeat of a post whose outcome is unknown', (newStore) => {
  /** `writes` and `reads` are the target's replies, in turn. */
  const start = async (writes, reads, target) => {
    const url = await newStore();
    const api = await startApi(FORM, {
      config: { store: url, scripts: { folder: 'scripts' } },
      files: { 'scripts/ref.js': SCRIPT },
      target,
    });
    const [write, read] = [inTurn(...writes), inTurn(...reads)];
    api.target.reply = (...args) => (args[0].method === 'GET' ? read : write)(...args);
    const store = new Store(url, '.');
    onTestFinished(() => store.close());
    const endedAgo = (minutes) =>
      store.use(({ sql, now }) =>
        sql
          .updateTable('formsink_keys')
          .set({ lease_until: now(-minutes * MINUTE) })
          .execute(),
      );
    const methods = () => api.target.requests.map(({ method }) => method).join(' ');
    const references = () => new Set(api.calls().map((call) => /\d+/.exec(call)[0]));
    return { ...api, endedAgo, methods, references, post: () => api.submit({ note: 'x' }, KEY) };
  };

  test.each([
    ['sync', {}, 'POST GET'],
    ['fallback', MISSING, 'POST GET POST'],
  ])('settles one that died while it was sent to a %s target', async (delivery, read, expected) => {
    const kill = () => void doomed.child.kill('SIGKILL');
    const { folder, post, endedAgo, methods, references } = await start([kill, {}], [read], { delivery });
    const doomed = await startCommand(folder, ['serve', '--port', '0']);
    await expect(doomed.post({ note: 'x' }, { path: '/forms/f', headers: KEY })).rejects.toThrow();
    await endedAgo(61);
    expect([(await post()).json.status, (await post()).json.status]).toEqual(['success', 'success']);
    expect([methods(), references().size]).toEqual([expected, 1]);
  });

  test('is a success as soon as the read finds it, and keeps its key until then', async () => {
    const { post, submit, methods } = await start([RESET], [MISSING, MISSING, {}]);
    const answers = [await post(), await post(), await post(), await post()];
    expect(answers.map(({ status, headers }) => [status, headers['x-idempotency-key-spent']])).toEqual([
      [502, undefined],
      [504, undefined],
      [200, 'true'],
      [200, 'true'],
    ]);
    expectError(await submit({ note: 'other' }, KEY), 409, 'idempotency_conflict');
    expect(methods()).toBe('POST GET GET GET');
  });

  test('is sent again only if it is missing after the wait, and once however many come', async () => {
    const { post, submit, endedAgo, methods, references } = await start(
      [RESET, {}],
      [MISSING, MISSING, { status: 500 }, MISSING],
    );
    await post();
    for (const minutes of [30, 61]) {
      await endedAgo(minutes);
      expectError(await post(), 504, 'target_timeout');
    }
    expectError(await submit({ note: 'other' }, KEY), 409, 'idempotency_conflict');
    expect(methods()).toBe('POST GET GET GET');
    const answers = await Promise.all([1, 2, 3, 4].map(post));
    expect(answers.map(({ status }) => status)).toEqual([200, 200, 200, 200]);
    expect([methods().match(/POST/g).length, references().size]).toEqual([2, 1]);
  });

  test('waits anew after it was sent again', async () => {
    const { post, endedAgo, methods } = await start([RESET], [MISSING]);
    await post();
    await endedAgo(61);
    expect([(await post()).status, (await post()).status, methods()]).toEqual([502, 504, 'POST GET GET POST GET GET']);
  });

  test('is not judged by a read that the form has been given since', async () => {
    const { post, folder, endedAgo, methods } = await start([RESET], [MISSING]);
    await post();
    await endedAgo(61);
    const edited = { ...FORM, target: 'api', path: ['things'], settle: { ...FORM.settle, path: ['others', '{ref}'] } };
    writeFileSync(join(folder, 'forms/f.yaml'), JSON.stringify(edited));
    const repeat = await (await startSink(folder)).post({ note: 'x' }, { path: '/forms/f', headers: KEY });
    expect([repeat.json.code, methods()]).toEqual(['target_timeout', 'POST GET']);
  });
});
