import { expect, test } from 'vitest';
import { eventually } from '../support/cli.ts';
import { exampleFiles, startExample } from '../support/examples.ts';
import { expectError } from '../support/sink.ts';
import { AWKWARD, ask, BINARY, basic, describeServer } from './servers/server.ts';
import { PASSWORD, USER, WORDPRESS } from './servers/wordpress.ts';

const TEXT = `${AWKWARD}\n\n<em>${'long '.repeat(400)}</em>`;
// WordPress stores text as HTML.
const stored = (text) => text.replaceAll('&', '&amp;');
// One pixel, and then bytes that a reader of GIFs ignores.
const PICTURE = Buffer.concat([
  Buffer.from('GIF89a\x01\0\x01\0\x80\0\0\0\0\0\xff\xff\xff,\0\0\0\0\x01\0\x01\0\0\x02\x02D\x01\0;', 'latin1'),
  BINARY,
]);

describeServer(WORDPRESS, (server) => {
  const read = async (path, query = '') =>
    (
      await ask(`${server.url}/wp-json/wp/v2/${path}?context=edit&${query}`, { headers: basic('admin', PASSWORD) })
    ).json();
  const comments = () => read('comments', 'status=hold');
  const drafts = (title) => read('posts', `status=draft&search=${title}`);

  async function start({ password = PASSWORD, delivery = 'sync' } = {}) {
    const files = exampleFiles('recipes/wordpress');
    files['formsink.yaml'] = files['formsink.yaml'].replace('  rpc:\n', `$&    delivery: ${delivery}\n`);
    const environment = { WORDPRESS_URL: server.url, WORDPRESS_USER: USER, WORDPRESS_PASSWORD: password };
    const sink = await startExample(files, environment);
    return { ...sink, send: (form, fields) => sink.post(fields, { path: `/forms/${form}` }) };
  }

  test('a comment is stored once, and its duplicate is refused in plain words', async () => {
    const { send } = await start();
    const fields = { post: '1', name: 'Żółć & co', email: 'a+b@example.org', comment: TEXT };
    expect((await send('comment', fields)).json).toMatchObject({ status: 'success', httpStatusCode: 302 });
    expectError(
      await send('comment', fields),
      424,
      'target_rejected',
      /^Duplicate comment.* you’ve already said that!$/,
    );
    expect(await comments()).toMatchObject([
      { post: 1, author_name: stored(fields.name), author_email: fields.email, content: { raw: stored(TEXT) } },
    ]);
  });

  test('a comment that WordPress drops under status 200 is no success', async () => {
    const { send } = await start();
    const before = await comments();
    const fields = { post: '1', name: 'Visitor', email: 'visitor@example.org', comment: 'Hello' };
    // WordPress takes the tags out of a name, which leaves this one blank.
    const blank = await send('comment', { ...fields, name: '<b></b>' });
    expectError(blank, 424, 'target_rejected', /^Error: Please fill the required fields\.$/);
    const astray = await send('comment', { ...fields, post: '9999' });
    expectError(astray, 502, 'target_failed');
    expect([blank.json.httpStatusCode, astray.json.httpStatusCode]).toEqual([200, 200]);
    expect(await comments()).toEqual(before);
  });

  test('a post becomes a draft, and its blank date is not sent', async () => {
    const { json } = await (await start()).send('post', { title: AWKWARD, text: TEXT, publishAt: '' });
    expect(await read(`posts/${json.resultAttributeData.id}`)).toMatchObject({
      status: 'draft',
      title: { raw: stored(AWKWARD) },
      content: { raw: stored(TEXT) },
    });
  });

  test('an error of the REST API stands at the field that filled the parameter', async () => {
    const { send } = await start();
    const answer = await send('post', { title: 'Dated', text: 'Text', publishAt: 'soon' });
    expectError(answer, 422, 'validation_failed');
    expect(answer.json.errors).toEqual([{ field: 'publishAt', code: 'target', message: 'Invalid date.' }]);
    await send('post', { title: 'Dated', text: 'Text', publishAt: '2030-01-31 09:00:00' });
    expect(await drafts('Dated')).toMatchObject([{ date: '2030-01-31T09:00:00' }]);
  });

  test('a picture arrives byte for byte, and a file that WordPress forbids does not', async () => {
    const { send } = await start();
    const picture = { bytes: PICTURE, filename: '日本語 1.gif', type: 'image/gif' };
    // WordPress drops a backslash from this one text.
    const description = AWKWARD.replace(' \\', '');
    const { json } = await send('picture', { picture, description });
    expect(json).toMatchObject({ status: 'success' });
    const { id, url } = json.resultAttributeData;
    expect(url).toMatch(/\/日本語-1\.gif$/);
    expect(Buffer.from(await (await ask(url)).arrayBuffer())).toEqual(PICTURE);

    const drawing = { bytes: '<svg/>', filename: 'drawing.svg', type: 'image/svg+xml' };
    expectError(await send('picture', { picture: drawing }), 424, 'target_rejected', /not allowed to upload/);
    expect(await read('media')).toMatchObject([{ id: Number(id), alt_text: description, mime_type: 'image/gif' }]);
  });

  test.each([
    ['its text', TEXT],
    ['no text', ''],
  ])('XML-RPC makes a draft with %s', async (_, text) => {
    const { json } = await (await start()).send('rpc', { title: AWKWARD, text });
    expect(await read(`posts/${json.resultAttributeData.id}`)).toMatchObject({
      status: 'draft',
      title: { raw: stored(AWKWARD) },
      content: { raw: stored(text) },
    });
  });

  test('an XML-RPC fault under status 200 is a refusal, also from the queue', async () => {
    const refusal = { code: 'target_rejected', httpStatusCode: 200, message: 'Incorrect username or password.' };
    const direct = await start({ password: 'wrong' });
    expect((await direct.send('rpc', { title: 'Refused' })).json).toMatchObject({ ...refusal, fault: { code: '403' } });

    const queued = await start({ password: 'wrong', delivery: 'queued' });
    const { deliveryId } = (await queued.send('rpc', { title: 'Refused' })).json;
    await eventually(async () => (await queued.get(`/deliveries/${deliveryId}`)).json).toMatchObject({
      state: 'failed',
      result: refusal,
    });
    expect(await drafts('Refused')).toEqual([]);
  });
});
