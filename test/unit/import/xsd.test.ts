import { describe, expect, test } from 'vitest';
import { parse } from 'yaml';
import { translatePattern } from '../../../shared/authoring/import/xsd/pattern.ts';
import { readXsd } from '../../../shared/authoring/import/xsd/read-xsd.ts';
import { run } from '../../support/cli.ts';
import { serveImported } from '../../support/import.ts';
import { outline, readWith } from '../../support/import-outline.ts';
import { element, holder, restriction, schemaOf, sequence, XS } from '../../support/import-xml.ts';
import { describeWith } from '../../support/programs.ts';
import { writeFolder } from '../../support/project.ts';

const read = async (text, files) => (await readWith(readXsd, { 'a.xsd': text, ...files })).operations[0].read();
const outlined = async (text, files) => outline((await read(text, files)).body.root);
const partsOf = async (text, files) => (await read(text, files)).body.root.shape.parts();
const type = (name, content, more = '') => `<xs:complexType name="${name}" ${more}>${content}</xs:complexType>`;
const derived = (name, how, base, content, kind = 'complex') =>
  type(name, `<xs:${kind}Content><xs:${how} base="${base}">${content}</xs:${how}></xs:${kind}Content>`);
const attribute = (name, more = '') => `<xs:attribute name="${name}" ${more}/>`;
const group = (name, ...parts) => `<xs:group name="${name}">${sequence(...parts)}</xs:group>`;
const OPTIONAL = 'minOccurs="0"';

const STRUCTURES = {
  'groups, choices and what repeats': [
    'r: {a: text, (b: text, c: integer)?, (d: text | e+: date)?, f*: text, g~: boolean}',
    holder(
      'r',
      element('a'),
      `<xs:group ref="t:g" ${OPTIONAL}/>`,
      `<xs:choice>${element('d', 'xs:string', OPTIONAL)}${element('e', 'xs:date', 'maxOccurs="3"')}</xs:choice>`,
      `<xs:sequence ${OPTIONAL} maxOccurs="unbounded">${element('f')}</xs:sequence>`,
      element('g', 'xs:boolean', 'nillable="true"'),
      element('never', 'xs:string', 'minOccurs="0" maxOccurs="0"'),
    ),
    group('g', element('b'), element('c', 'xs:int')),
  ],
  'an extension of a restriction': [
    'r: {@kept: text, @version: "2", @lang?: text, a: text, c: text}',
    element('r', 't:More'),
    type('Base', `${sequence(element('a'), element('b', 'xs:string', OPTIONAL))}<xs:attributeGroup ref="t:both"/>`),
    `<xs:attributeGroup name="both">${attribute('kept', 'use="required"')}${attribute('gone')}</xs:attributeGroup>`,
    derived('Less', 'restriction', 't:Base', sequence(element('a')) + attribute('gone', 'use="prohibited"')),
    derived(
      'More',
      'extension',
      't:Less',
      `${sequence(element('c'))}${attribute('version', 'use="required" fixed="2" form="qualified"')}<xs:attribute ref="t:lang"/>`,
    ),
    attribute('lang', 'type="xs:language"'),
  ],
  'simple content': [
    'r: {@unit: text, number}',
    element('r', 't:Small'),
    derived('Amount', 'extension', 'xs:decimal', attribute('unit', 'use="required"'), 'simple'),
    derived('Small', 'restriction', 't:Amount', '<xs:maxExclusive value="0.5"/>', 'simple'),
  ],
  'recursion, all and any': [
    'r: {name: text, child?: again, open?: {any*: unfillable}}',
    element('r', 't:Node'),
    type(
      'Node',
      `<xs:all>${element('name')}${element('child', 't:Node', OPTIONAL)}${element('open', 't:Open', OPTIONAL)}</xs:all>`,
    ),
    type('Open', sequence('<xs:any minOccurs="0" maxOccurs="unbounded"/>')),
  ],
  'abstract types and substitution groups': [
    'r: {pay: {sum: number, card: text} | {sum: number, iban: text}, (mail: integer | phone: integer)}',
    holder('r', element('pay', 't:Payment'), '<xs:element ref="t:contact"/>'),
    type('Payment', sequence(element('sum', 'xs:decimal')), 'abstract="true"'),
    derived('Card', 'extension', 't:Payment', sequence(element('card'))),
    derived('Debit', 'extension', 't:Payment', sequence(element('iban'))),
    element('contact', 'xs:int', 'abstract="true"'),
    '<xs:element name="mail" substitutionGroup="t:contact"/><xs:element name="phone" substitutionGroup="t:mail"/>',
  ],
};

test.each(Object.entries(STRUCTURES))('reads %s', async (_, [expected, ...declarations]) => {
  expect(await outlined(schemaOf(...declarations))).toBe(expected);
});

const list = (item) => `<xs:simpleType name="Base"><xs:list itemType="${item}"/></xs:simpleType>`;
const union = (members) => `<xs:simpleType name="Base"><xs:union memberTypes="${members}"/></xs:simpleType>`;
const AB = restriction('AB', 'xs:string', { enumeration: ['a', 'b'] });
const VALUES = [
  ['xs:unsignedByte', { minExclusive: 4 }, { type: 'integer', min: '5', max: '255' }],
  ['xs:long', { totalDigits: 3, minInclusive: 0 }, { min: '0', max: '999' }],
  ['xs:decimal', { minExclusive: -2, maxExclusive: 10, fractionDigits: 2 }, { min: '-1.99', max: '9.99', places: 2 }],
  ['xs:decimal', { maxExclusive: 1, totalDigits: 4, fractionDigits: 0 }, { type: 'integer', min: '-9999', max: '0' }],
  ['xs:double', { minExclusive: '1.5E2', maxInclusive: 'INF' }, { min: '150.000001', max: undefined }],
  ['xs:date', { minExclusive: '2031-12-31' }, { type: 'date', min: '2032-01-01' }],
  ['xs:dateTime', { maxInclusive: '2020-01-01T00:00:00Z' }, { example: '2019-12-31T09:05:00' }],
  ['xs:dateTime', { pattern: '.{19}' }, { type: 'localDateTime' }],
  ['xs:dateTime', { pattern: '.+Z' }, { type: 'text', example: '2030-01-31T09:05:00Z' }],
  ['xs:int', { pattern: '\\d{5}' }, { type: 'text', example: '11111' }],
  ['xs:boolean', { pattern: '0|1' }, { options: [{ value: '1' }, { value: '0' }] }],
  ['xs:hexBinary', { length: 3 }, { minLength: 6, maxLength: 6 }],
  ['xs:base64Binary', { length: 4 }, { type: 'text', maxLength: 8 }],
  [
    't:Base',
    { pattern: ['a+', 'b+'] },
    { patterns: ['a+|b+', '..'] },
    restriction('Base', 'xs:token', { pattern: '..' }),
  ],
  ['t:Base', { length: 2 }, { patterns: ['(a|b)( (a|b)){1,1}'], example: 'a a' }, list('t:AB') + AB],
  ['t:Base', {}, { patterns: ['-?\\d+|a|b'] }, union('xs:int t:AB') + AB],
  ['t:Base', {}, { type: 'date' }, union('t:None xs:date') + restriction('None', 'xs:string', { length: 0 })],
];

test.each(VALUES)('reads %s with %j', async (base, facets, expected, more = '') => {
  const [{ shape }] = await partsOf(schemaOf(holder('r', element('v', 't:V')), restriction('V', base, facets), more));
  expect(shape).toMatchObject(expected);
});

test.each([
  ['^a$', '^a$', 'a'],
  ['\\i\\c*', 'é-1', '1a'],
  ['[a-z-[aeiou]]+', 'xyz', 'xa'],
  ['[^a-c-[x]]', 'y', 'x'],
  ['\\w+', 'ż$', 'a_b'],
  ['[\\s\\S]\\s', '\u00a0\t', 'a\u00a0'],
  ['\\p{IsBasicLatin}[\\P{IsGreek}α]', 'aα', 'aβ'],
  ['[+-]\\-[\\d-x]\\/{', '--x/{', '--y/{'],
])('the pattern %s takes %j and not %j', (pattern, good, bad) => {
  const expression = new RegExp(`^(?:${translatePattern(pattern)})$`, 'u');
  expect([expression.test(good), expression.test(bad)]).toEqual([true, false]);
});

test.each(['[a', '(a', '\\b', '\\p{IsNowhere}', 'a\\'])('the pattern %s is not translated', (pattern) => {
  expect(translatePattern(pattern)).toBeUndefined();
});

test('help is the prose of the documentation, and a short one labels an option', async () => {
  const says = (text) => `<xs:annotation><xs:documentation>${text}</xs:documentation></xs:annotation>`;
  const record = '<Component><UniqueID>X1</UniqueID><Definition>How\n soon.</Definition></Component>';
  const options = `<xs:enumeration value="1">${says('Today.')}</xs:enumeration><xs:enumeration value="2">${says('word '.repeat(30))}</xs:enumeration>`;
  const inside = `<xs:simpleType><xs:restriction base="xs:int">${options}</xs:restriction></xs:simpleType>`;
  const [member] = await partsOf(schemaOf(holder('r', `<xs:element name="v">${says(record)}${inside}</xs:element>`)));
  expect([member.help, member.shape.options]).toEqual(['How soon.', [{ value: '1', label: 'Today' }, { value: '2' }]]);
});

describe('several files', () => {
  const ENTRY = schemaOf(
    '<xs:include schemaLocation="parts/shared.xsd"/><xs:import namespace="urn:o" schemaLocation="other.xsd"/>',
    '<xs:import namespace="http://www.w3.org/XML/1998/namespace" schemaLocation="http://127.0.0.1:9/xml.xsd"/>',
    holder('r', element('a', 't:Shared'), '<xs:element xmlns:o="urn:o" ref="o:far"/>'),
    type('Unused', sequence(element('x', 't:Nowhere'))),
  );
  const FILES = {
    'parts/shared.xsd': `<xs:schema ${XS}><xs:include schemaLocation="../a.xsd"/>${element('second')}${type('Shared', `${sequence(element('b', 'Code'))}<xs:attribute ref="xml:lang"/>`)}${restriction('Code', 'xs:int', {})}</xs:schema>`,
    'other.xsd': `<!DOCTYPE schema [<!ATTLIST schema version CDATA "1">]><xs:schema ${XS} targetNamespace="urn:o">${element('far')}</xs:schema>`,
  };

  test('an included schema takes the namespace of its includer, and only its elements are listed', async () => {
    const { operations } = await readWith(readXsd, { 'a.xsd': ENTRY, ...FILES });
    expect(operations.map(({ name }) => name)).toEqual(['r', 'second']);
    const [a, far] = await partsOf(ENTRY, FILES);
    expect([a.namespace, a.shape.parts()[1].namespace, far.namespace]).toEqual(['urn:t', undefined, 'urn:o']);
    expect(outline(a)).toBe('a: {@lang?: text, b: integer}');
  });

  test('a redefinition builds on what it replaces', async () => {
    const change = derived('T', 'extension', 't:T', sequence(element('b')));
    const entry = schemaOf(`<xs:redefine schemaLocation="b.xsd">${change}</xs:redefine>`, element('r', 't:T'));
    expect(await outlined(entry, { 'b.xsd': schemaOf(type('T', sequence(element('a')))) })).toBe(
      'r: {a: text, b: text}',
    );
  });

  describeWith('xmllint', 'the copies', (xmllint) => {
    test.each([
      ['1', 0],
      ['x', 3],
    ])('stand alone, without what is not used: for %s xmllint exits with %i', async (value, code) => {
      const { entry, files } = (await read(ENTRY, FILES)).schema;
      const xml = `<r xmlns="urn:t"><a xml:lang="en"><b xmlns="">${value}</b></a><far xmlns="urn:o"/></r>`;
      const cwd = writeFolder({ ...Object.fromEntries(files), 'r.xml': xml });
      expect(await run(xmllint, ['--nonet', '--noout', '--schema', entry, 'r.xml'], { cwd })).toMatchObject({ code });
    });
  });
});

const chain = (length, link) => Array.from({ length }, (_, index) => link(index, index + 1)).join('');
test.each([
  [/a\.xsd:3: "gone.xsd"/, element('r'), '<xs:import namespace="urn:o" schemaLocation="gone.xsd"/>'],
  [/:2: No schema declares the type "T" in the namespace "urn:t"/, holder('r', element('a', 't:T'))],
  [/:2: The prefix of "q:T" is not declared/, element('r', 'q:T')],
  [/:2: "a b" is not a name/, holder('r', element('a b'))],
  [/:1: This schema declares no root element/, AB],
  [
    /:3: .* circle: "A" → "B" → "A"/,
    element('r', 't:A'),
    derived('A', 'extension', 't:B', ''),
    derived('B', 'extension', 't:A', ''),
  ],
  [/:3: .* circle/, element('r', 't:Base'), union('t:Base')],
  [/:3: .* circle/, holder('r', '<xs:group ref="t:g"/>'), group('g', '<xs:group ref="t:g"/>')],
  [/:3: .* 200 deep/, element('r', 't:T0'), chain(3000, (own, next) => restriction(`T${own}`, `t:T${next}`, {}))],
  [
    /:2: .* more than 20000/,
    holder('r', '<xs:group ref="t:g0"/>'),
    chain(40, (own, next) => group(`g${own}`, `<xs:group ref="t:g${next}"/>`.repeat(2))),
    group('g40', element('a')),
  ],
])('refuses with %s', async (message, ...declarations) => {
  await expect(outlined(schemaOf(...declarations))).rejects.toThrow(message);
});

describeWith('xmllint', 'the test case of an imported form sends what the original schema allows', (xmllint) => {
  const BUILT_IN =
    'anyURI language Name NCName QName ID ID NMTOKEN NMTOKENS float negativeInteger unsignedLong date time dateTime gYear gYearMonth gMonth gMonthDay gDay duration hexBinary';
  const cases = [
    ...Object.entries(STRUCTURES).map(([title, [, ...declarations]]) => [title, declarations]),
    ['built-in types', [holder('r', ...BUILT_IN.split(' ').map((name, index) => element(`v${index}`, `xs:${name}`)))]],
    ...VALUES.map(([base, facets, , more = '']) => [
      `${base} ${JSON.stringify(facets)}`,
      [holder('r', element('v', 't:V')), restriction('V', base, facets), more],
    ]),
  ];
  test.each(cases)('%s', async (_, declarations) => {
    const schema = schemaOf(...declarations);
    const { send, read, form } = await serveImported(schema, { all: true });
    const [{ fields }] = parse(read('forms/f.test.yaml'), { schema: 'failsafe' });
    const cwd = writeFolder({ 'a.xsd': schema, 'r.xml': await send(fields) });
    const { stderr } = await run(xmllint, ['--nonet', '--noout', '--schema', 'a.xsd', 'r.xml'], { cwd });
    expect([stderr, form.schema]).toEqual(['r.xml validates\n', expect.stringMatching(/request\.xsd$/)]);
  });
});
