/** @module-tag slow */
import { randomBytes } from 'node:crypto';
import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, onTestFinished, test } from 'vitest';
import { Store } from '../../shared/io/store/store.ts';
import { purge } from '../../shared/io/store/upkeep.ts';
import { apiProject, json, KEY, startApi } from '../support/api.ts';
import { eventually, formsink } from '../support/cli.ts';
import { SECRET } from '../support/project.ts';
import { inTurn } from '../support/queue.ts';
import { startSink } from '../support/sink.ts';
import { describeOnStores } from '../support/stores.ts';

const send = (path, more) => ({ target: 'api', path: [path], body: { json: { made: true } }, ...more });
const FORM = {
  fields: { note: {}, scan: { type: 'file' }, lines: { fields: { photo: { type: 'file' } } } },
  steps: [
    { name: 'open', send: send('open'), undo: { send: send('close') } },
    {
      name: 'attach',
      send: send('attach', {
        body: {
          json: {
            note: '${note}',
            name: '${scan.filename}',
            scan: '${scan}',
            photos: [{ $each: 'lines', of: '${item.photo}' }],
          },
        },
        reply: { errors: { select: 'errors', field: 'field', message: 'message' } },
      }),
    },
  ],
};
const file = (bytes, filename = 'a.bin') => ({ filename, bytes });

describeOnStores('the files of a half-done flow', (newStore) => {
  /** `replies` are those to the second step. */
  const start = async (...replies) => {
    const url = await newStore();
    const api = await startApi(FORM, { config: { store: url } });
    const attach = inTurn(...replies);
    api.target.reply = (...args) => (args[0].url.endsWith('attach') ? attach(...args) : {});
    const store = new Store(url, '.');
    onTestFinished(() => store.close());
    const pieces = () => store.use(({ sql }) => sql.selectFrom('formsink_file_pieces').selectAll().execute());
    const act = (action) => formsink(api.folder, 'deliveries', action, '--form', 'f');
    return { ...api, url, store, pieces, act };
  };

  test.each([
    ['with a key', KEY],
    ['without one', {}],
  ])('are sent byte for byte when it is resumed, and are then gone: %s', async (_, headers) => {
    const { submit, target, pieces, act } = await start({ status: 503 }, {});
    const scan = randomBytes(600_000);
    await submit({ scan: file(scan, 'żółć.bin'), 'lines[3].photo': file('PRIVATE') }, headers);
    expect(await act('resume')).toMatchObject({ code: 0, stderr: '' });
    expect(target.requests.map(({ url }) => url)).toEqual(['/api/open', '/api/attach', '/api/attach']);
    expect(JSON.parse(target.last.body)).toEqual({
      name: 'żółć.bin',
      scan: scan.toString('base64'),
      photos: [{ of: btoa('PRIVATE') }],
    });
    expect(await pieces()).toEqual([]);
  });

  test('outlast the old secret, with its journal and the results of other keys', async () => {
    const { submit, sink, target, folder, url, act } = await start({}, { status: 503 }, {});
    const useSecret = (secret) => {
      const project = apiProject(target.url, FORM, { config: { store: url, secret } });
      writeFileSync(join(folder, 'formsink.yaml'), JSON.stringify(project['formsink.yaml']));
    };
    await submit({ note: 'finished' }, KEY);
    await submit({ scan: file('half done') });
    await sink.app.close();
    useSecret(['a newer secret for the tests', SECRET]);
    const rotating = await startSink(folder);
    await eventually(() => rotating.log.map(({ msg }) => msg)).toContain('records sealed under the newest secret');
    await rotating.app.close();
    useSecret('a newer secret for the tests');
    expect(await act('resume')).toMatchObject({ code: 0, stderr: '' });
    expect(JSON.parse(target.last.body).scan).toBe(btoa('half done'));
    const repeat = await (await startSink(folder)).post({ note: 'finished' }, { path: '/forms/f', headers: KEY });
    expect([repeat.status, target.requests.length]).toEqual([200, 5]);
  });

  test('are those of the last correction', async () => {
    const refusal = json({ errors: [{ field: 'note', message: 'No.' }] }, 422);
    const { submit, target, pieces, act } = await start(refusal, refusal, { status: 503 }, {});
    await submit({ note: '1', scan: file('first') }, KEY);
    await submit({ note: '2' }, KEY);
    expect(await pieces()).toEqual([]);
    await submit({ note: '3', scan: file('third') }, KEY);
    expect((await act('resume')).code).toBe(0);
    expect(JSON.parse(target.last.body)).toMatchObject({ note: '3', scan: btoa('third') });
  });

  test('are sealed, and go when it is undone or its key expires', async () => {
    const { submit, store, pieces, act } = await start({ status: 503 });
    await submit({ scan: file('PRIVATE') }, KEY);
    const [{ sealed }] = await pieces();
    expect(sealed + Buffer.from(sealed.split('.').at(-1), 'base64url')).not.toContain('PRIVATE');
    expect([(await act('undo')).code, await pieces()]).toEqual([0, []]);
    for (const change of [{ expires_at: 0 }, { journal: null }]) {
      await submit({ scan: file('PRIVATE') });
      await store.use(({ sql }) => sql.updateTable('formsink_keys').set(change).execute());
      await store.use((database) => purge(database, 1));
      expect(await pieces()).toEqual([]);
    }
  });

  test('are never left out: with a piece missing, it is not resumed', async () => {
    const { submit, target, store, act } = await start({ status: 503 }, {});
    await submit({ scan: file(randomBytes(300_000)) }, KEY);
    await store.use(({ sql }) => sql.deleteFrom('formsink_file_pieces').where('position', '=', 1).execute());
    expect([(await act('resume')).stderr, target.requests.length]).toEqual([
      expect.stringContaining('files are gone'),
      2,
    ]);
  });

  test('must be kept before anything is written, or else the key stays free', async () => {
    const { submit, target, store } = await start({});
    const rename = (from, to) => store.use(({ sql }) => sql.schema.alterTable(from).renameTo(to).execute());
    await rename('formsink_file_pieces', 'elsewhere');
    expect([(await submit({ scan: file('1') }, KEY)).status, target.requests]).toEqual([503, []]);
    await rename('elsewhere', 'formsink_file_pieces');
    expect((await submit({ scan: file('2') }, KEY)).status).toBe(200);
  });
});
