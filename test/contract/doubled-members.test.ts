import { expect, test } from 'vitest';
import { call } from '../support/client.ts';
import { expectError, startShop } from '../support/sink.ts';

const PROFILE = ['Name=row', 'Type=BasicJSONSelection', 'ListItemSelection=row', 'ItemAttribute.id=id'];

async function start(reply?) {
  const shop = await startShop({
    config: ({ url }) => ({
      forms: 'forms',
      data: {
        rows: {
          ...{ source: `${url}/api/`, record: `${url}/api/{id}`, profile: 'row', public: true },
          ...{ methods: ['get', 'put'], fields: { id: {} } },
        },
      },
    }),
    files: {
      'profiles/row.properties': PROFILE.map((line) => `r.${line}`).join('\n'),
      'forms/note.yaml': { target: 'shop', fields: { a: {} }, body: 'json', reply },
    },
  });
  const answer = (body, status = 200) => {
    shop.target.reply = { status, body };
    return shop.sink.post({}, { path: '/forms/note' });
  };
  return { ...shop, answer };
}

test('a reply is read past a member that comes twice, and through one that agrees with itself', async () => {
  const { answer } = await start({ get: { id: 'row.id', all: 'meta' }, failUnless: 'ok' });
  const { json } = await answer('{"ok":true,"meta":{"t":1,"t":[2],"t":3},"row":{"id":7},"ok":true,"row":{"id":7}}');
  expect([json.resultAttributeData, json.warnings]).toEqual([{ id: '7', all: '{"t":1,"t":[2],"t":3}' }, undefined]);
  expectError(await answer('{"t":1,"t":2,"ok":false}'), 424, 'target_rejected');
  expectError(await answer('{"t":1,"t":2,"jsonrpc":"2.0","error":{"message":"No."}}'), 424, 'target_rejected', /No/);
});

test.each([
  [{ failUnless: 'ok' }, '"ok":false', '"ok":true'],
  [{ failIf: 'a.bad' }, '"a":{"bad":true}', '"a":{}'],
  [{ failIf: 'a.[kind=bad]' }, '"kind":"bad"', '"kind":"good"', '{"a":[{%}]}'],
  [{ errors: 'errors' }, '"errors":["No."]', '"errors":[]'],
  [undefined, '"error":{"message":"No."}', '"error":null', '{"jsonrpc":"2.0",%}'],
])('with %j, %s beside %s is no success', async (reply, first, second, around = '{%}') => {
  const { answer } = await start(reply);
  for (const members of [`${first},${second}`, `${second},${first}`]) {
    const body = around.replace('%', members);
    expectError(await answer(body), 502, 'target_failed', /comes twice.*may have received/);
    expectError(await answer(body, 400), 424, 'target_rejected');
  }
});

test('a value that comes twice is empty, with a warning', async () => {
  const { answer } = await start({ get: { id: 'id', name: 'name' } });
  expect((await answer('{"id":1,"id":2,"name":"a"}')).json).toMatchObject({
    status: 'success',
    resultAttributeData: { id: '', name: 'a' },
    warnings: [expect.stringMatching(/"id" comes twice/)],
  });
});

test('a list is read unless its own value comes twice, and such a record is not written back', async () => {
  const { sink, target } = await start();
  target.reply = { body: '{"row":{"id":1,"t":1,"t":2},"total_count":1,"total_count":0}' };
  expect((await sink.get('/data/rows')).json.items).toEqual([{ id: '1' }]);
  const put = { method: 'PUT', headers: { 'content-type': 'application/json' }, body: '{"id":"2"}' };
  expectError(await call(`${sink.url}/data/rows/1`, put), 502, 'target_failed', /record.*"t" comes twice/);
  target.reply = { body: '{"row":[{"id":1,"id":2}]}' };
  expectError(await sink.get('/data/rows'), 502, 'target_failed', /"id" comes twice/);
});

test("a visitor's post and a template are refused for it", async () => {
  const { sink, post, target } = await start();
  const posted = await sink.raw('{"a":"1","a":"1"}', { 'content-type': 'application/json' }, '/forms/note');
  const built = await post({ 'ddc.uri.template': 'data:,{"t":1,"t":1}', 'ddc.profile.in': 'row' });
  for (const { json } of [posted, built]) expect(json.message).toContain('comes twice');
  expect(target.requests).toEqual([]);
});
