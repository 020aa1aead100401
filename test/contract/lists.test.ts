import { describe, expect, test } from 'vitest';
import { items, startList, XML_ITEMS } from '../support/lists.ts';
import { expectError } from '../support/sink.ts';

const attribute = (name, path, metadata = {}) => [
  `ItemAttribute.${name}=${path}`,
  ...Object.entries(metadata).map(([key, value]) => `ItemAttribute.${name}.${key}=${value}`),
];

test('attributes take the shape of their type', async () => {
  const { get, target } = await startList([
    ...XML_ITEMS,
    'NamespaceMapping.n=urn:n',
    ...attribute('several', 'a'),
    ...attribute('none', 'z'),
    ...attribute('fallback', 'z', { Default: 'd', Type: 'Date' }),
    ...attribute('one', 'b', { Type: 'nodelist' }),
    ...attribute('empty', 'z', { Type: 'NodeList' }),
    ...attribute('flag', 'b', { Type: 'Boolean' }),
    ...attribute('markup', 'n:c', { Type: 'XML' }),
    ...attribute('day', 'd', { Type: 'Date', Format: 'd. MMMM yyyy', FormatLocale: 'de_DE' }),
    ...attribute('badDay', 'b', { Type: 'Date' }),
    ...attribute('count', 'count(a)'),
    ...['xml', 'json', 'javascript'].flatMap((Escape) => attribute(Escape, 'e', { Escape })),
    'ConstructedItemAttribute.label={$id}: {$several}{$none} {$ inner }',
    'ConstructedItemAttribute.inner={$xml}',
    'ListProperty.size=count(items/item)',
    'ResourceBundleBaseName=com.acme.Bundle',
    'ShowInAuthoringUI=false',
    'ItemAttribute.id.ShowInAuthoringUI=false',
  ]);
  target.reply = {
    body: `<items xmlns:n="urn:n"><item id="1"><a>x</a><a>y</a><b> 1 </b><n:c>&amp;</n:c><d>4. März 2026</d><e>&lt;"'\n</e></item></items>`,
  };
  expect((await get()).json).toEqual({
    items: [
      {
        ...{
          id: '1',
          several: ['x', 'y'],
          none: null,
          fallback: 'd',
          one: [' 1 '],
          empty: [],
          flag: 'true',
          count: '2',
        },
        ...{ markup: '<n:c xmlns:n="urn:n">&amp;</n:c>', day: '2026-03-04T00:00:00.000Z', badDay: ' 1 ' },
        ...{
          xml: '&lt;&quot;&#39;\n',
          json: `<\\"'\\n`,
          javascript: '\\u003c\\"\\u0027\\n',
          label: `1: x, y <"'\n`,
          inner: `<"'\n`,
        },
      },
    ],
    properties: { size: '1' },
    total: 1,
    warnings: [expect.stringMatching(/^badDay holds a date that cannot be read/)],
  });
});

test('a JSON source gives text, digit for digit', async () => {
  const { get, target } = await startList([
    'BeanListProviderID=ibm.portal.ddc.json',
    'ListItemSelection=data.rows',
    ...attribute('id', 'id'),
    ...attribute('tags', 'tags', { Default: '-' }),
    'ListProperty.next=links.[rel=next].href',
  ]);
  target.reply = {
    body: '{"data":{"rows":[{"id":9007199254740993,"tags":["a",1.50,{"b":null}]},{"id":null,"tags":[]}]},"links":[{"rel":"next","href":"/2"}]}',
  };
  expect((await get()).json).toEqual({
    items: [
      { id: '9007199254740993', tags: ['a', '1.50', '{"b":null}'] },
      { id: null, tags: '-' },
    ],
    properties: { next: '/2' },
    total: 2,
  });
});

describe('sorting', () => {
  test.each([
    ['String', ['b', 'Ä', '', 'a10', 'a9', 'b'], '2 5 4 1 6 3', '1 6 4 5 2 3'],
    ['String', ['9.5', '10', '-1', '9.25', '9007199254740993', '9007199254740992'], '3 4 1 2 6 5', '5 6 2 1 4 3'],
    [
      'Date',
      ['2026-01-01T01:00:00+05:00', '', '2025-12-31T22:00:00Z', 'Wed, 31 Dec 2025 21:00:00 GMT'],
      '1 4 3 2',
      '3 4 1 2',
    ],
    ['Boolean', ['1', 'no', 'TRUE'], '2 1 3', '1 3 2'],
  ])('goes by type: %s %j', async (Type, values, ascending, descending) => {
    const { column, target } = await startList([...XML_ITEMS, ...attribute('key', 'text()', { Type })]);
    target.reply = { body: items(...values) };
    expect((await column('id', '?sortCriteria=key')).join(' ')).toBe(ascending);
    expect((await column('id', '?sortCriteria=key&sortOrder=DESC')).join(' ')).toBe(descending);
  });

  test('comes before paging, and total counts every page', async () => {
    const { get, target } = await startList(XML_ITEMS);
    target.reply = { body: items('', '', '', '', '') };
    expect((await get('?sortCriteria=id&sortOrder=desc&pageSize=2&pageNumber=3')).json).toMatchObject({
      items: [{ id: '1' }],
      total: 5,
    });
    expect((await get('?pageSize=2&pageNumber=4')).json).toMatchObject({ items: [], total: 5 });
  });
});

test('a wrong query or source is named', async () => {
  const { get, sink, target } = await startList(XML_ITEMS);
  for (const query of ['pageSize=0', 'pageNumber=-1', 'pageSize=1e3', 'sortOrder=up', 'format=pdf']) {
    expectError(await get(`?${query}`), 400, 'bad_parameter', new RegExp(query.split('=')[0]));
  }
  expectError(await get('?sortCriteria=constructor'), 400, 'unknown_attribute');
  expectError(await sink.get('/lists/none'), 404, 'not_found');
  expect(target.requests).toEqual([]);
  target.reply = { status: 404 };
  expect((await get()).json).toMatchObject({ code: 'target_rejected', httpStatusCode: 404 });
  target.reply = { body: '<html>' };
  expectError(await get(), 502, 'target_failed', /line 1/);
});

test('XML and CSV keep text as text', async () => {
  const { get, target } = await startList([
    'ListItemSelection=//item',
    ...attribute('v', 'v'),
    'ListProperty.p=count(//v)',
  ]);
  target.reply = { body: items('<v>=1+1</v>', '<v>-5</v>', '<v>a,"b"\n&lt;ż</v>', '<v>@x</v><v>y;=z</v>', '') };
  const csv = await get('?format=csv');
  expect(csv.text).toBe(`\ufeffv\r\n'=1+1\r\n-5\r\n"a,""b""\n<ż"\r\n"'@x, y;'=z"\r\n\r\n`);
  expect(csv.headers).toMatchObject({
    'content-type': 'text/csv; charset=utf-8',
    'content-disposition': 'attachment; filename="items.csv"',
  });
  expect((await get('?format=xml&pageSize=2&pageNumber=2')).text).toBe(`<?xml version="1.0" encoding="UTF-8"?>
<list total="5">
<properties><property name="p">5</property></properties>
<item><attribute name="v">a,"b"\n&lt;ż</attribute></item>
<item><attribute name="v">@x</attribute><attribute name="v">y;=z</attribute></item>
</list>`);
});

test('CSV guards a formula after a line break, where a spreadsheet set to semicolons starts a row', async () => {
  const { get, target } = await startList(['ListItemSelection=//item', ...attribute('v', 'v')]);
  target.reply = { body: items('<v>a\n=1+1\n- b;-c</v>') };
  expect((await get('?format=csv')).text).toBe(`\ufeffv\r\n"a\n'=1+1\n- b;'-c"\r\n`);
});

test('declared parameters are escaped into the source, and no others reach it', async () => {
  const list = {
    source: "/api/Posts('{post}')/{kind}?$top=5&q={q}",
    parameters: { post: { required: true }, kind: { default: 'all' }, q: { pattern: '.{1,5}' } },
  };
  const { get, target, paths } = await startList(XML_ITEMS, { list });
  target.reply = { body: items() };
  await get('?post=a/b%3F&q=x%26y=1&other=1');
  await get('?post=1&kind=new');
  for (const query of ['', 'post=1&kind=..', 'post=1&kind=a/../..', 'post=1&q=toolong'])
    expectError(await get(`?${query}`), 400, 'bad_parameter', /The parameter/);
  expect(paths()).toEqual(["/api/Posts('a%2Fb%3F')/all?$top=5&q=x%26y%3D1", "/api/Posts('1')/new?$top=5"]);
});

describe('providers and processors', () => {
  const entries = [
    ...XML_ITEMS,
    'BeanListProviderID=com.acme',
    'ComputedItemAttribute.second={$lazy}',
    'ComputedItemAttribute.second.Depends=first',
    'ItemAttribute.first={computed}',
    ...attribute('secret', '.', { Processors: 'trim, mask' }),
    'ListProperty.size=count(//item)',
    'ComputedListProperty.double={default}',
  ];
  const providers = {
    'com.acme': {
      attributes: { first: async ({ id, secret }) => `${id}${secret}`, second: ({ first }) => [first, first] },
      properties: { double: ({ size }) => size * 2 },
    },
  };

  test('run in the order of their dependencies', async () => {
    const processors = { trim: (value) => value.trim(), mask: async (value) => '*'.repeat(value.length) };
    const { get, target } = await startList(entries, { options: { providers, processors } });
    target.reply = { body: items(' ab ') };
    expect((await get()).json).toEqual({
      items: [{ id: '1', first: '1**', second: ['1**', '1**'], secret: '**' }],
      properties: { size: '1', double: '2' },
      total: 1,
    });
  });

  test('that are missing or fail give a warning, and never the unprocessed value', async () => {
    const { get, target, sink } = await startList(entries, {
      options: { processors: { trim: (value) => JSON.parse(value) } },
    });
    target.reply = { body: items('private') };
    const { json, text } = await get();
    expect([json.items, json.warnings.length]).toEqual([[{ id: '1', first: null, second: null, secret: null }], 4]);
    expect(text + JSON.stringify(sink.log)).not.toContain('private');
  });
});

test('every item of a long list has all its attributes, in order', async () => {
  const { get, target } = await startList([...XML_ITEMS, 'ConstructedItemAttribute.label=No. {$id}']);
  const ids = Array.from({ length: 601 }, (_, index) => String(index));
  target.reply = { body: `<items>${ids.map((id) => `<item id="${id}"/>`).join('')}</items>` };
  expect((await get()).json.items).toEqual(ids.map((id) => ({ id, label: `No. ${id}` })));
});
