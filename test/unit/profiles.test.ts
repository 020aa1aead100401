import { mkdirSync, symlinkSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { loadConfig } from '../../services/index.ts';
import { inspect, writeFolder } from '../support/project.ts';

const CONFIG = { 'formsink.yaml': 'profiles: p\ntargets: {}' };
const load = (text, more = {}) => inspect({ ...CONFIG, 'p/a.properties': text, ...more });
const expressions = (profile) =>
  Object.fromEntries(Array.from(profile.attributes, ([name, { source }]) => [name, source.selector?.expression]));

test('the whole .properties syntax is read, with keys in any case', async () => {
  const lines = [
    '# comment',
    '! comment',
    '  a.NAME : first  ',
    'a.itemattribute.x ./x',
    'a.ItemAttribute.y=./y\\',
    '   /@z',
    'a.ItemAttribute.\\u017c=./old',
  ];
  const { config } = await load(
    [...lines, 'a.ItemAttribute.ż=./new', 'a.ItemAttribute.x.default=a\\tb', 'com.acme.b.ItemAttribute.name=.'].join(
      '\r\n',
    ),
  );
  expect(expressions(config.profiles.get('first'))).toEqual({ x: './x', y: './y/@z', ż: './new' });
  expect(config.profiles.get('first').attributes.get('x').fallback).toBe('a\tb');
  expect(expressions(config.profiles.get('com.acme.b'))).toEqual({ name: '.' });
});

test.each([
  ['UTF-8 with a mark', (text) => Buffer.from(`\ufeff${text}`)],
  ['UTF-16LE', (text) => Buffer.from(`\ufeff${text}`, 'utf16le')],
  ['UTF-16BE', (text) => Buffer.from(`\ufeff${text}`, 'utf16le').swap16()],
  ['ISO-8859-1', (text) => Buffer.from(text, 'latin1')],
  ['CR line ends', (text) => text.replaceAll('\n', '\r')],
])('a file in %s is read', async (_, encode) => {
  const { config } = await load(encode('a.Name=größe\na.ItemAttribute.x=./\\\n é'));
  expect(expressions(config.profiles.get('größe'))).toEqual({ x: './é' });
});

test("Extends: own entries win, then the earlier parent's, and namespaces are inherited", async () => {
  const parents = [
    'one.ItemAttribute.a=./one',
    'one.ItemAttribute.b=./one',
    'two.Extends=ibm.portal.atom',
    ...['a', 'b', 'c'].map((name) => `two.ItemAttribute.${name}=./two`),
  ];
  const { config } = await load('k.Extends=one , two\nk.ItemAttribute.a=./atom:own\nk.ItemAttribute.c.Default=d', {
    'p/deep/b.properties': parents.join('\n'),
  });
  const profile = config.profiles.get('k');
  expect(expressions(profile)).toMatchObject({
    a: './atom:own',
    b: './one',
    c: './two',
    editLink: "./atom:link[@rel='edit']/@href",
  });
  expect([
    profile.items.expression,
    profile.attributes.get('c').fallback,
    config.profiles.get('two').attributes.get('c').fallback,
  ]).toEqual(['//atom:entry', 'd', undefined]);
});

test.each([
  ['a.ItemAttribute.x=./a[', /not a valid XPath/],
  ['a.ItemAttribute.x=', /not a valid XPath/],
  ['a.ItemAttribute.x=./a[b/q:c]', /Unknown prefix "q"/],
  ['a.ListItemSelection=//q:*', /Unknown prefix "q"/],
  ['a.ItemAttribute.x=./a[lower-case(.)]', /no function lower-case/],
  ['a.ItemAttribute.x=./a[$v]', /variable/],
  ['a.ItemAttribute.x=count()', /not a valid XPath/],
  ['a.ItemAtribute.name=.', /Did you mean "ItemAttribute"/],
  ['a.ItemAttribute.id.Defualt=1', /Did you mean "Default"/],
  ['a.ItemAttribute.ix.Default=1', /not declared.*"id"/],
  ['a.ItemAttribute.id.Type=Integer', /Expected String/],
  ['a.Extends=ibm.portal.atmo', /Did you mean "ibm.portal.atom"/],
  ['a.ItemAttribute.id.Format=yyyy-ww', /letter w/],
  ['a.ItemAttribute.id.FormatLocale=klingon', /not a known locale/],
  ['a.ItemAttribute.id.Escape=html', /Expected xml/],
  ['a.ItemAttribute.id.Processors=com.acme.Mask', /no processor "com.acme.Mask"/],
  ['a.ComputedItemAttribute.x={$default}', /No provider/],
  ['a.ConstructedItemAttribute.x={$ix}', /unknown attribute "ix".*"id"/],
  ['a.ConstructedItemAttribute.x={$x}', /depends on itself/],
  ['a.AssociatedItemAttribute.x=//a', /starts with the attribute/],
  ['j.ItemAttribute.x=a..b\nj.Type=BasicJSONSelection', /not a valid BasicJSONSelection/],
  ['j.ItemAttribute.x=a[1\nj.Type=BasicJSONSelection', /not a valid BasicJSONSelection/],
  ['a.Extends=a', /cycle: a → a/],
  ['b.Name=a', /Duplicate profile name "a": the first is at .*a\.properties:1/],
  ['b.Name=ibm.portal.atom', /built in/],
])('%s is a problem on its line', async (line, message) => {
  const { problems } = await load(`a.ItemAttribute.id=./\\\n  id\n\n${line}`);
  expect(problems).toEqual([expect.stringMatching(/^p\/a\.properties:4: /)]);
  expect(problems[0]).toMatch(message);
});

test('a Kubernetes volume, made of links into a hidden folder, is read once', async () => {
  const folder = writeFolder({ ...CONFIG, 'p/..2026_01/a.properties': 'a.Name=a' });
  symlinkSync('..2026_01', join(folder, 'p/..data'));
  symlinkSync('..data/a.properties', join(folder, 'p/a.properties'));
  mkdirSync(join(folder, 'p/sub'));
  symlinkSync('..', join(folder, 'p/sub/loop'));
  expect([...(await loadConfig(join(folder, 'formsink.yaml'))).profiles.keys()]).toEqual(['ibm.portal.atom', 'a']);
});
