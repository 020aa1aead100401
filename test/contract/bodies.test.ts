import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { errorsOf, startApi } from '../support/api.ts';
import { expectError } from '../support/sink.ts';

const FIELDS = {
  a: {},
  b: {},
  n: { type: 'number' },
  day: { type: 'date', format: 'DD.MM.YYYY' },
  at: { type: 'time' },
  yes: { type: 'checkbox' },
  many: { options: [3, 4, 7], multiple: true },
  scan: { type: 'file' },
  scans: { type: 'file', maxFiles: 3 },
  shy: { visible: { when: 'yes' } },
  lines: { fields: { sku: {}, count: { type: 'integer' } } },
};
const ROWS = { 'lines[0].sku': 'A', 'lines[0].count': '2', 'lines[5].sku': 'B' };
const BYTES = Buffer.from([0, 255, 13, 10, 128]);
const file = (filename, bytes = BYTES) => ({ bytes, filename, type: 'image/png' });
const start = (body, more = {}, options = {}) => startApi({ fields: FIELDS, body, ...more }, options);

describe('a JSON body', () => {
  test.each([
    ['text as text', { v: '${a}' }, { a: '007 "${b}"' }, '{"v":"007 \\"${b}\\""}'],
    ['every digit of a number', { v: '${n}' }, { n: '9007199254740993,10' }, '{"v":9007199254740993.10}'],
    ['an unticked box as false', { v: '${yes}', w: '${yes:number}' }, {}, '{"v":false,"w":0}'],
    ['one choice of several as a list', { v: '${many}', w: '${many:number}' }, { many: '4' }, '{"v":["4"],"w":[4]}'],
    ['a text that is posted twice as one text', { v: '${a}' }, { a: ['x', 'y'] }, '{"v":"x, y"}'],
    ['conversions', ['${a:number}', '${b:boolean}', '${n:string}'], { a: '+007', b: 'Yes', n: '1' }, '[7,true,"1"]'],
    ['a group as objects', { v: '${lines}' }, ROWS, '{"v":[{"sku":"A","count":2},{"sku":"B"}]}'],
    [
      'a file',
      ['${scan}', '${scan.filename}', '${scan.contentType}'],
      { scan: file('a.png') },
      '["AP8NCoA=","a.png","image/png"]',
    ],
    ['a literal ${', { '$${k}': '$${a} ${a}' }, { a: 'x' }, '{"${k}":"${a} x"}'],
    [
      'no blank, absent or invisible field',
      { v: '${a}', w: '${b}', x: '${shy}', k: 1 },
      { a: ' ', shy: 'x' },
      '{"k":1}',
    ],
    [
      'no container whose references are empty',
      { o: { id: 2, l: [{ v: 'Re: ${a}' }] }, c: { id: 3 } },
      {},
      '{"c":{"id":3}}',
    ],
    ['text of which a part is empty', { v: '${a}-${b}' }, { b: 'x' }, '{"v":"-x"}'],
    [
      'what is kept',
      ['a', 'n', 'many', 'day', 'lines', 'scan'].map((name) => `\${${name}:keep}`),
      {},
      '["",null,null,null,null,null]',
    ],
    ['a container around what is kept', { o: { id: 2, v: '${a:keep}', w: '${b}' } }, {}, '{"o":{"id":2,"v":""}}'],
    [
      'the rows that meet a condition',
      [{ $each: 'lines', $when: 'item.count > 1', s: '${item.sku}' }],
      ROWS,
      '[{"s":"A"}]',
    ],
    ['a value for each row', { v: [{ $each: 'lines', $value: '${item.sku}' }] }, ROWS, '{"v":["A","B"]}'],
    ['an empty object with $keep', { o: { $keep: true, v: '${a}' } }, {}, '{"o":{}}'],
    ['no container for the sake of a $keep in it', { o: { p: { $keep: true, v: '${a}' } } }, {}, '{}'],
    [
      'the first shape whose condition holds',
      {
        o: { $first: [{ $when: '!yes', k: 1 }, { $when: 'yes', $value: '${a}' }, 3] },
        p: { $first: [{ $when: '!yes' }] },
      },
      { yes: 'on', a: 'x' },
      '{"o":"x"}',
    ],
    ['a root of several shapes', { $first: [{ $when: 'yes', k: 1 }, { k: 2 }] }, {}, '{"k":2}'],
    [
      'members that are named as directives',
      { o: { $$when: 1, $$$first: 2, $$other: 3 } },
      {},
      '{"o":{"$when":1,"$$first":2,"$$other":3}}',
    ],
    ['no list without rows', { v: [{ $each: 'lines', s: '${item.sku}' }] }, {}, '{}'],
    [
      'constants under a condition',
      { o: { v: '${a}', p: { $when: 'yes', id: 5 } }, q: { $when: '!yes', id: 6 } },
      { yes: 'on' },
      '{"o":{"p":{"id":5}}}',
    ],
  ])('sends %s', async (_, json, fields, expected) => {
    const { sent, target } = await start({ json });
    expect([await sent(fields), target.last.headers['content-type']]).toEqual([expected, 'application/json']);
  });

  test('keeps everything with empty: keep', async () => {
    const { sent } = await start({
      empty: 'keep',
      json: { o: { v: '${a}', n: '${n}' }, l: [{ $each: 'lines', s: '${item.sku}' }] },
    });
    expect(await sent({})).toBe('{"o":{"v":"","n":null},"l":[]}');
  });

  test("keeps its author's constants, their order and their anchors", async () => {
    const { sent } = await startApi(`
body:
  json:
    z: &base { none: null, blank: , price: 1.50, id: 12345678901234567890 }
    2: { <<: *base, zip: 01109, tel: +49, quoted: "1.50" }`);
    const base = '"none":null,"blank":null,"price":1.50,"id":12345678901234567890';
    expect(await sent({})).toBe(`{"z":{${base}},"2":{${base},"zip":"01109","tel":"+49","quoted":"1.50"}}`);
  });

  test.each([
    ['${a:number}', { a: '1,5' }, 'a number: Enter a number, such as 1234.5.'],
    ['${a:boolean}', { a: 'perhaps' }, 'a boolean: Enter true or false.'],
    ['${n}', { n: ['1', '2'] }, 'n number: Enter a number, such as 1234.5.'],
    [
      [{ $each: 'lines', v: '${item.sku:number}' }],
      { 'lines[3].sku': 'x' },
      'lines[3].sku number: Enter a number, such as 1234.5.',
    ],
  ])('refuses what %j cannot convert, at its field', async (v, fields, error) => {
    const { submit, calls } = await start({ json: { v } });
    const answer = await submit(fields);
    expect([answer.status, errorsOf(answer), calls()]).toEqual([422, [error], []]);
  });
});

describe('an XML body', () => {
  const XSI = 'xmlns:i="http://www.w3.org/2001/XMLSchema-instance"';
  test.each([
    [
      'text as text',
      '<o v="${a}"><![CDATA[<${a}>]]></o>',
      { a: '"&\n' },
      '<o v="&quot;&amp;&#10;">&lt;"&amp;\n&gt;</o>',
    ],
    ['the root alone', '<o v="${a}" k="1"><p><q u="kg">${n}</q></p></o>', {}, '<o k="1"/>'],
    ['an element whose attribute alone is filled', '<o><p v="${a}">${b}</p></o>', { a: 'x' }, '<o><p v="x"/></o>'],
    [
      'an element for each value',
      '<o><m k="${a}">${many}</m></o>',
      { a: 'x', many: ['3', '7'] },
      '<o><m k="x">3</m><m k="x">7</m></o>',
    ],
    [
      'each file with its name',
      '<o><f n="${scans.filename}">${scans}</f></o>',
      { scans: [file('a', '1'), file('b', '2')] },
      '<o><f n="a">MQ==</f><f n="b">Mg==</f></o>',
    ],
    [
      'rows and conditions',
      '<o><l fs:each="lines" s="${item.sku}"><c>${item.count}</c></l><y fs:when="yes"/></o>',
      ROWS,
      '<o><l s="A"><c>2</c></l><l s="B"/></o>',
    ],
    ['no fs, even if it is declared', '<o xmlns:fs="urn:x"><y fs:when="yes"/></o>', { yes: 'on' }, '<o><y/></o>'],
    [
      'nil only while empty',
      `<o ${XSI}><p i:nil="true">\${a:keep}</p><q i:nil="true">\${b:keep}</q><r>\${n:keep}</r></o>`,
      { b: 'x' },
      `<o ${XSI}><p i:nil="true"/><q>x</q><r/></o>`,
    ],
    [
      'no blank lines',
      '<o>\n  <p>${a}</p>\n  <m>${many}</m>\n</o>',
      { many: ['3', '4'] },
      '<o>\n  <m>3</m>\n  <m>4</m>\n</o>',
    ],
  ])('sends %s', async (_, xml, fields, expected) => {
    expect(await (await start({ xml })).sent(fields)).toBe(expected);
  });

  test.each([
    [
      'http://schemas.xmlsoap.org/soap/envelope/',
      { 'content-type': 'text/xml; charset=utf-8', soapaction: '"urn:go"' },
    ],
    ['http://www.w3.org/2003/05/soap-envelope', { 'content-type': 'application/soap+xml; action="urn:go"' }],
  ])('keeps an envelope of %s down to its operation', async (soap, headers) => {
    const xml = `<s:Envelope xmlns:s="${soap}"><s:Header><h>\${b}</h></s:Header><s:Body><Go><a>\${a}</a></Go></s:Body></s:Envelope>`;
    const { sent, target } = await start({ xml }, { soapAction: 'urn:go' });
    expect(await sent({})).toBe(`<s:Envelope xmlns:s="${soap}"><s:Body><Go/></s:Body></s:Envelope>`);
    expect(target.last.headers).toMatchObject(headers);
  });
});

const partsOf = ({ bytes, headers }) =>
  new Response(bytes, { headers: { 'content-type': headers['content-type'] } }).formData();

describe('names and values', () => {
  test('go URL-encoded, repeated, and without the empty ones', async () => {
    const { sent } = await start({
      form: { 'o[a]': '${a}', b: '${b}', k: '${b:keep}', m: '${many}', c: [1, 'x ${a}'] },
    });
    expect(await sent({ a: 'ż&=+', many: ['3', '4'] })).toBe(
      'o%5Ba%5D=%C5%BC%26%3D%2B&k=&m=3&m=4&c=1&c=x+%C5%BC%26%3D%2B',
    );
  });

  test('go as parts, a file with its name, type and bytes', async () => {
    const { sent, target } = await start({ multipart: { note: '${a}', up: '${scans}', none: '${scan}' } });
    await sent({ a: '--x\r\n', scans: [file('ż%22.png'), file('b.png', 'x')] });
    const parts = await partsOf(target.last);
    const [first] = parts.getAll('up');
    expect([[...parts.keys()], parts.get('note')]).toEqual([['note', 'up', 'up'], '--x\n']);
    expect([first.name, first.type, Buffer.from(await first.arrayBuffer())]).toEqual(['ż".png', 'image/png', BYTES]);
  });

  test.each([
    ['json', '{"a":"x","n":1.5,"day":"2030-01-02","yes":false,"lines":[{"sku":"A","count":2},{"sku":"B"}]}'],
    ['form', 'a=x&n=1.5&day=2030-01-02&yes=false&lines[0].sku=A&lines[0].count=2&lines[1].sku=B'],
  ])('are all the fields with body: %s', async (body, expected) => {
    const { sent } = await start(body);
    expect(decodeURIComponent(await sent({ a: 'x', n: '1,5', day: '2.1.2030', other: 'y', ...ROWS }))).toBe(expected);
  });
});

describe('a text body', () => {
  test.each([
    ['text/plain', 'A: ${a}\nB: ${b}\nend', { a: '<x>\ny' }, 'A: <x>\ny\nend'],
    ['text/html', '<p>${a}</p>', { a: '<b>' }, '<p>&lt;b&gt;</p>'],
    ['application/json', '{"a":"${a}"}', { a: '","x":"' }, '{"a":"\\",\\"x\\":\\""}'],
    [
      'text/csv',
      'a,b,c\n${a},"No ${n}",${b}\n${shy},x\n',
      { a: 'x,"y"\nz', n: '1' },
      'a,b,c\n"x,""y""\nz","No 1",""\n',
    ],
    ['text/csv', '${a};${a} ${n:number}', { a: ';', n: '1' }, '";";"; 1"'],
    [
      'text/vcard',
      'BEGIN:VCARD\nN:${a};${b}\nTEL:${n}\nCATEGORIES:${many}\nEND:VCARD',
      { a: 'x;\\,\nEND:VCARD', many: ['3', '4'] },
      'BEGIN:VCARD\r\nN:x\\;\\\\\\,\\nEND:VCARD;\r\nCATEGORIES:3,4\r\nEND:VCARD\r\n',
    ],
    [
      'text/calendar',
      'DTSTART:${day}T${at}\nSUMMARY:${day}',
      { day: '2.1.2030', at: '9:05' },
      'DTSTART:20300102T090500\r\nSUMMARY:2030-01-02\r\n',
    ],
    [
      'text/calendar',
      'ATTENDEE;CN=${a};X=${n};RSVP=TRUE:mailto:${b}',
      { a: 'A "B":;\n', b: 'c' },
      'ATTENDEE;CN="A ^\'B^\':;^n";RSVP=TRUE:mailto:c\r\n',
    ],
    [
      'text/calendar',
      'BEGIN:VCALENDAR\nBEGIN:VALARM\nACTION:DISPLAY\nTRIGGER:${a}\nEND:VALARM\nEND:VCALENDAR',
      {},
      'BEGIN:VCALENDAR\r\nEND:VCALENDAR\r\n',
    ],
  ])('as %s fills %j', async (contentType, text, fields, expected) => {
    const { sent, target } = await start({ text, contentType });
    expect([await sent(fields), target.last.headers['content-type']]).toEqual([expected, contentType]);
  });

  test('as text/vcard is folded between characters', async () => {
    const a = 'ż😀x'.repeat(60);
    const body = await (await start({ text: 'NOTE:${a}', contentType: 'text/vcard' })).sent({ a });
    expect(Math.max(...body.split('\r\n').map((line) => Buffer.byteLength(line)))).toBe(75);
    expect(body.replaceAll('\r\n ', '')).toBe(`NOTE:${a}\r\n`);
  });
});

test('a file body is the bytes under their own type, and is not sent without a file', async () => {
  const { sent, submit, target } = await start(
    { file: '${scan}' },
    { query: { name: '{scan.filename}' } },
    { target: { contentType: 'application/json' } },
  );
  await sent({ scan: file('a&b.png') });
  expect([target.last.bytes, target.last.headers['content-type'], target.last.url]).toEqual([
    BYTES,
    'image/png',
    '/api/things?name=a%26b.png',
  ]);
  expect(errorsOf(await submit({}))).toEqual(['scan required: Choose a file.']);
});

test.each([
  [{ json: {} }, 'application/vnd.api+json'],
  [{ json: {}, contentType: 'application/merge-patch+json' }, 'application/merge-patch+json'],
  [{ form: {} }, 'application/x-www-form-urlencoded'],
])('with a type on its target, %j goes as %s', async (body, expected) => {
  const { sent, target } = await start(body, {}, { target: { contentType: 'application/vnd.api+json' } });
  await sent({});
  expect(target.last.headers['content-type']).toBe(expected);
});

describe('headers', () => {
  const headers = {
    'X-A': '${a}',
    'X-B': 'b ${b}',
    Accept: 'text/x',
    'Content-Disposition': 'attachment; filename="${a}"',
    'X-Key': '${a}',
  };

  test("take values, stay quoted, leave out the empty, and give way to the target's", async () => {
    const { sent, target } = await start('json', { headers }, { target: { headers: { 'x-key': 'fixed' } } });
    await sent({ a: 'x"; y="\\' });
    expect(target.last.headers).toMatchObject({
      'x-a': 'x"; y="\\',
      accept: 'text/x',
      'content-disposition': 'attachment; filename="x\\"; y=\\"\\\\"',
      'x-key': 'fixed',
    });
    expect(target.last.headers).not.toHaveProperty('x-b');
  });

  test.each(['x\r\nX-Other: 1', 'żółć', 'x'.repeat(9000)])('refuse a value that they cannot hold (%#)', async (b) => {
    const { submit, calls } = await start('json', { headers });
    const answer = await submit({ b });
    expect([answer.status, errorsOf(answer), calls()]).toEqual([
      422,
      [expect.stringMatching(/^b header: Use only/)],
      [],
    ]);
  });
});

test('a body is held to limits.document', async () => {
  const { submit } = await start(
    { json: [{ $each: 'lines', v: '${a}' }] },
    {},
    { config: { limits: { document: '1KB' } } },
  );
  expectError(await submit({ a: 'x'.repeat(600), ...ROWS }), 413, 'too_large', /limits.document/);
});

test.each([
  [{ json: { v: '${a}' } }, ({ body }) => JSON.parse(body).v],
  [{ form: { v: '${a}' } }, ({ body }) => new URLSearchParams(body).get('v')],
  [{ multipart: { v: '${a}' } }, async (request) => (await partsOf(request)).get('v')],
])('any text comes back out of %j', { tags: 'slow' }, async (body, read) => {
  const { sent, target } = await start(body, {}, { config: { limits: { rate: false } } });
  const pieces = fc.constantFrom(
    '"',
    '\\',
    '${a}',
    '$&',
    '&',
    '=',
    '+',
    '%',
    '\n',
    '--',
    'ż',
    '😀',
    '<',
    ' ',
    '\u2028',
    'x',
  );
  const texts = fc.array(pieces, { maxLength: 12 }).map((parts) => `x${parts.join('')}`);
  await fc.assert(
    fc.asyncProperty(texts, async (a) => {
      await sent({ a });
      expect(await read(target.last)).toBe(a);
    }),
    { numRuns: 40 },
  );
});
