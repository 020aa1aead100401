import { describe, expect, test } from 'vitest';
import { order } from '../support/project.ts';
import { expectError, op, startShop } from '../support/sink.ts';

const LINE = '<line sku="${value}"/>';
const lines = (...skus) => skus.map((sku) => `<line sku="${sku}"/>`).join('');
const NOTE = '<note>-</note>';
const from = (xml) => ({ 'ddc.uri.template': `data:,${encodeURIComponent(xml)}` });

describe('set', () => {
  test.each([
    ['an element', op('set', 'note', 'a < b'), order('<note>a &lt; b</note>')],
    ['an attribute', op('set', 'id', 'a"\n'), order(NOTE, 'a&quot;&#10;')],
    ['a text node', op('set', 'noteText', 'x'), order('<note>x</note>')],
    ['the last of a repeated field', op('set', 'note', ['no', 'yes']), order('<note>yes</note>')],
    ['the empty string', op('set', 'note', ''), order('<note/>')],
    ['nothing for an absent field', op('set', 'missing'), order()],
    [
      'through a text template',
      op('set', 'note', '$&${value}', '<${value}>'),
      order('<note>&lt;$&amp;${value}&gt;</note>'),
    ],
    ['parsed content for Type=XML', op('set', 'richNote', '<b>a</b> b'), order('<note><b>a</b> b</note>')],
    [
      'text inside a Type=XML template',
      op('set', 'richNote', '<i>', '<b>${value}</b>'),
      order('<note><b>&lt;i&gt;</b></note>'),
    ],
  ])('sets %s', async (_, fields, expected) => {
    expect(await (await startShop()).sent(fields)).toBe(expected);
  });

  test('treats adjacent text and CDATA as one text node', async () => {
    const { sent } = await startShop();
    expect(await sent({ ...from(order('<note>a<![CDATA[b]]>c</note>')), ...op('set', 'noteText', 'x') })).toBe(
      order('<note>x</note>'),
    );
  });

  test('edits the first item, or the root where the profile selects none', async () => {
    const { sent } = await startShop();
    expect(await sent({ ...from(`<all>${order()}${order()}</all>`), ...op('set', 'id', '1') })).toBe(
      `<all>${order(NOTE, '1')}${order()}</all>`,
    );
    expect(await sent({ ...from('<other id=""/>'), ...op('set', 'id', '1') })).toBe('<other id="1"/>');
  });
});

describe('the add actions', () => {
  test.each([
    ['a child', op('addChild', 'order', 'a', LINE), NOTE + lines('a')],
    ['predecessors in order', op('addPredecessor', 'note', ['a', 'b'], LINE), lines('a', 'b') + NOTE],
    ['successors in order', op('addSuccessor', 'note,valueSeparator=|', 'a|b', LINE), NOTE + lines('a', 'b')],
    [
      'trimmed pieces, at any separator',
      op('addChild', 'order,valueSeparator=;,', ' a ,;b;; ', LINE),
      NOTE + lines('a', 'b'),
    ],
    ['pieces split at a space', op('addChild', 'order,valueSeparator= ', 'a  b', LINE), NOTE + lines('a', 'b')],
    ['pieces split at an emoji', op('addChild', 'order,valueSeparator=🙂', 'a🙂🙃', LINE), NOTE + lines('a', '🙃')],
    ['nothing for an empty value', op('addChild', 'missing', '', LINE), NOTE],
    [
      'the value as markup without a template',
      op('addChild', 'order', '<a>${value}</a><b/>'),
      `${NOTE}<a>\${value}</a><b/>`,
    ],
    [
      'CDATA that a value cannot end',
      op('addChild', 'order', ']]>', '<a><![CDATA[${value}]]></a>'),
      `${NOTE}<a><![CDATA[]]]]><![CDATA[>]]></a>`,
    ],
    [
      "an element with the profile's prefix",
      op('addChild', 'order', 'a', '<x:a>${value}</x:a>'),
      `${NOTE}<x:a xmlns:x="urn:extra">a</x:a>`,
    ],
    [
      'an element in no namespace',
      op('addChild', 'order', 'a', '<a xmlns="">${value}</a>'),
      `${NOTE}<a xmlns="">a</a>`,
    ],
  ])('add %s', async (_, fields, expected) => {
    expect(await (await startShop()).sent(fields)).toBe(order(expected));
  });

  test("prefer the document's binding of a prefix to the profile's", async () => {
    const { sent } = await startShop();
    expect(await sent({ ...from('<a xmlns:x="urn:own"/>'), ...op('addChild', 'order', '<x:b/>') })).toBe(
      '<a xmlns:x="urn:own"><x:b/></a>',
    );
  });
});

test('each operation sees the document as earlier ones left it', async () => {
  const { sent } = await startShop();
  const fields = {
    ...op('addChild', 'order', ['a', 'b'], LINE, 'z'),
    ...op('remove', 'lines', undefined, undefined, 'y'),
    ...op('addChild', 'order', 'c', LINE, 'x'),
    ...op('addPredecessor', 'note', 'd', LINE, 'w'),
    ...op('set', 'lines', 'first'),
    ...op('remove', 'id'),
    ...op('remove', 'missing'),
  };
  expect(await sent(fields)).toBe(`<order xmlns="urn:orders"><line sku="d">first</line>${NOTE}${lines('c')}</order>`);
});

test("one post's edits do not reach the next", async () => {
  const { sent } = await startShop();
  await sent({ ...op('set', 'note', 'private'), ...op('addChild', 'order', 'a', LINE) });
  expect(await sent({})).toBe(order());
});

test.each([
  [op('set', 'missing', 'x'), 'node_not_found', /"missing" selects nothing/],
  [op('addSuccessor', 'missing', 'x'), 'node_not_found', /missing/],
  [op('set', 'nite', 'x'), 'unknown_attribute', /Did you mean "note"/],
  [op('get', 'label'), 'unknown_attribute', /constructed/],
  [op('set', 'lineCount', '1'), 'bad_parameter', /computes a value/],
  [op('addChild', 'id', 'x'), 'bad_parameter', /not select an element/],
  [op('addSuccessor', 'order', '<a/>'), 'bad_parameter', /cannot have siblings/],
  [op('remove', 'order'), 'bad_parameter', /root/],
  [op('addChild', 'order', 'a & b'), 'bad_document', /value of ddc.*line 1, column 3/],
  [op('addChild', 'order', 'a', '<a b=${value}/>'), 'bad_document', /value template/],
  [op('addChild', 'order', 'a', '<y:a/>'), 'bad_document', /prefix/],
  [op('addChild', 'order', 'a', '<a xmlns="${value}"/>'), 'bad_document', /namespace declaration/],
  [op('addChild', 'order', 'a', '<a>${filename}</a>'), 'bad_parameter', /not a file.*enctype/],
])('refuses an edit that cannot be made, and sends nothing: %j', async (fields, code, message) => {
  const { post, target } = await startShop();
  expectError(await post(fields), 400, code, message);
  expect(target.requests).toEqual([]);
});

test("posts that share a template never see each other's edits, also when some fail or wait", async () => {
  const { sink, form, target } = await startShop();
  target.reply = ({ method }) => (method === 'GET' ? { body: 'read' } : {});
  const kinds = [
    (n) => [op('set', 'note', n), order(`<note>${n}</note>`)],
    (n) => [op('set', 'id', n), order(undefined, n)],
    () => [op('remove', 'note'), order('').replace('></order>', '/>')],
    (n) => [{ ...op('set', 'note', n), ...op('set', 'missing', n) }],
    (n) => [
      { ...op('set', 'id', n), ...op('set', 'note,valueType=uri', `${target.url}/api/text`) },
      order('<note>read</note>', n),
    ],
  ];
  const posts = Array.from({ length: 60 }, (_, n) => kinds[n % kinds.length](String(n + 1)));
  for (let start = 0; start < posts.length; start += 12)
    await sink.together(posts.slice(start, start + 12).map(([fields]) => ({ fields: form(fields) })));
  const bodies = target.requests.flatMap(({ method, body }) => (method === 'POST' ? body.replace(/^.*\n/, '') : []));
  expect(bodies.sort()).toEqual(posts.flatMap(([, expected]) => expected ?? []).sort());
});
