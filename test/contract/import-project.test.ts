// What `import` reads, and what it does to the project's files.
import { existsSync, readdirSync, symlinkSync } from 'node:fs';
import { join } from 'node:path';
import { pathToFileURL } from 'node:url';
import { describe, expect, test } from 'vitest';
import { parse } from 'yaml';
import { Documents } from '../../shared/authoring/import/source/documents.ts';
import { describeJson, importInto } from '../support/import.ts';
import { writeFolder } from '../support/project.ts';
import { startTarget } from '../support/target.ts';

const SCHEMA = { type: 'object', properties: { note: { type: 'string' } } };
const SHOP = describeJson(SCHEMA);
const OWN = `# Ours.
forms: pages # Not the usual name.
origins: [https://www.example.org]
limits: { fields: 0100, rate: NO }
targets:
    # The old one.
    shop:
        url: \${OLD_URL}
`;

describe('formsink.yaml', () => {
  test('is started, with credentials from the environment and no order for a create', async () => {
    const components = { securitySchemes: { token: { type: 'http', scheme: 'bearer' } } };
    const { read, variables } = await importInto(describeJson(SCHEMA, { components, security: [{ token: [] }] }));
    const shop = {
      url: 'http://127.0.0.1:9/api',
      auth: { type: 'bearer', token: '${SHOP_TOKEN}' },
      allowUnsigned: false,
      ordered: false,
    };
    expect([parse(read('formsink.yaml')), variables]).toEqual([
      { forms: './forms', targets: { shop } },
      ['SHOP_TOKEN'],
    ]);
  });

  test.each([['\n'], ['\r\n']])('keeps its comments, spellings and targets, with the line end %j', async (end) => {
    const own = OWN.replace('pages', 'forms').replaceAll('\n', end);
    const { read, target } = await importInto(SHOP, { files: { 'formsink.yaml': own } });
    expect([target, read('formsink.yaml').slice(0, own.length + 11)]).toEqual(['shop-2', `${own}    shop-2:`]);
  });

  test('lends a second form its target, unless that leaves edits unordered', async () => {
    const { folder, read } = await importInto(SHOP);
    const before = read('formsink.yaml');
    expect([(await importInto(SHOP, { folder, name: 'g' })).target, read('formsink.yaml')]).toEqual(['shop', before]);
    const edit = { ...SHOP, paths: { '/orders': { put: SHOP.paths['/orders'].post } } };
    expect((await importInto(edit, { folder, name: 'h' })).target).toBe('shop-2');
  });

  test("takes no login from a URL, and leaves the URL's query to the form", async () => {
    const { read, form } = await importInto(SHOP, { url: 'http://me:hush@127.0.0.1:9/v2?client=7' });
    expect([read('formsink.yaml').includes('hush'), form.query]).toEqual([false, { client: '7' }]);
    expect(parse(read('formsink.yaml')).targets.shop).toMatchObject({
      url: 'http://127.0.0.1:9/v2',
      auth: { password: '${SHOP_PASSWORD}' },
    });
  });

  test("never gets a wildcard from a description's address", async () => {
    const { read } = await importInto({ ...SHOP, servers: [{ url: 'https://*.example.org/' }] });
    expect(parse(read('formsink.yaml')).targets.shop.url).toBe('${SHOP_URL}');
  });
});

test.each([
  ['the form exists', { 'forms/f.yml': 'mine' }, /f\.yml:1: This file exists/],
  ['its test exists', { 'forms/f.test.yaml': 'mine' }, /f\.test\.yaml:1: This file exists/],
  ['formsink.yaml is ill-formed', { 'formsink.yaml': 'a: 1\nb: [\nc' }, /formsink\.yaml:\d: Mend this first/],
  ['the last file cannot be written', { 'formsink.yaml.importing/x': '' }, /cannot be written/],
])('nothing is written if %s', async (_, files, message) => {
  const folder = writeFolder(files);
  const before = readdirSync(folder, { recursive: true });
  await expect(importInto(SHOP, { folder })).rejects.toThrow(message);
  expect(readdirSync(folder, { recursive: true })).toEqual(before);
});

test('the form goes into the folder that the project names', async () => {
  const folder = writeFolder({ 'formsink.yml': OWN });
  await importInto(SHOP, { folder });
  expect(['pages/f.yaml', 'formsink.yaml'].map((path) => existsSync(join(folder, path)))).toEqual([true, false]);
});

describe('a description may refer', () => {
  const follow = async (entry, reference, permissions) => {
    const documents = new Documents(entry, { fetch: false, ...permissions });
    const place = { file: 'here', line: 7 };
    return documents.linked(reference, await documents.entry(), place).then(
      ({ text }) => text,
      ({ message }) => message,
    );
  };
  const FILES = { 'in/a.xsd': '', 'in/sub/b c.xsd': 'inside', 'other/c.xsd': 'beside', 'd.xsd': 'above' };
  const entryIn = (folder) => pathToFileURL(join(folder, 'in/a.xsd'));

  test.each([
    ['sub/b%20c.xsd', 'inside'],
    ['sub\\b c.xsd', 'inside'],
    ['../d.xsd', 'here:7: "../d.xsd" is outside'],
    ['../other/c.xsd', 'is outside'],
    ['../other/none.xsd', 'is outside'],
    ['link.xsd', 'is outside'],
    ['none.xsd', 'here:7: "none.xsd" does not exist'],
    ['sub', 'is not a file'],
    ['sub%2f..%2f..%2fd.xsd', 'is not a valid path'],
    ['ftp://127.0.0.1/a.xsd', 'nor an http or https URL'],
  ])('to its own folder only: %s', async (reference, expected) => {
    const folder = writeFolder(FILES);
    symlinkSync('../d.xsd', join(folder, 'in/link.xsd'));
    expect(await follow(entryIn(folder), reference)).toContain(expected);
  });

  test('to a folder that the user allows', async () => {
    const folder = writeFolder(FILES);
    expect(await follow(entryIn(folder), '../d.xsd', { folder })).toBe('above');
  });

  test('to the folders beside it, if they make up a set of schemas and nothing else', async () => {
    const { 'd.xsd': _, ...set } = FILES;
    expect(await follow(entryIn(writeFolder(set)), '../other/c.xsd')).toBe('beside');
    expect(await follow(entryIn(writeFolder({ ...set, 'other/notes.txt': '' })), '../other/c.xsd')).toContain(
      'is outside',
    );
  });

  test('to the network only if that is allowed, or to the server that it came from', async () => {
    const [home, away] = [await startTarget(), await startTarget()];
    home.reply = { body: 'home' };
    away.reply = { body: 'away' };
    const [file, url] = [entryIn(writeFolder(FILES)), new URL(`${home.url}/a.xsd`)];
    for (const entry of [file, url]) expect(await follow(entry, away.url)).toContain('Give --fetch');
    expect(away.requests).toEqual([]);
    expect([await follow(url, 'b.xsd'), await follow(file, away.url, { fetch: true })]).toEqual(['home', 'away']);
    expect(await follow(url, file.href, { fetch: true })).toContain('may not refer');
  });

  test('with the login that it was read with, which no message shows', async () => {
    const home = await startTarget();
    home.reply = ({ url }) => (url === '/a.xsd' ? {} : { status: 404 });
    const message = await follow(new URL(`${home.url.replace('//', '//me:hush@')}/a.xsd`), 'b.xsd');
    expect([message, home.last.headers.authorization]).toEqual([
      'here:7: "b.xsd" cannot be read: the server answers 404.',
      `Basic ${btoa('me:hush')}`,
    ]);
  });
});
