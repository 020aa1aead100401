import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { condition } from '../../shared/content/expression/parse-condition.ts';
import { createMatcher } from '../../shared/content/expression/pattern.ts';
import { checkField } from '../../shared/content/validation/check-field.ts';
import { holds } from '../../shared/content/validation/condition.ts';
import { typedDateTime } from '../../shared/content/validation/date-time.ts';
import { countCharacters } from '../../shared/content/validation/length.ts';
import { applyMask, maskPlaceholder } from '../../shared/content/validation/mask.ts';
import { compileFields } from '../../shared/features/form/compile-field.ts';
import { fieldSchema } from '../../shared/features/form/field-schema.ts';
import { seeded, textFrom } from '../support/seeded.ts';

/** The value as it is sent on, or "!" and the rule that it breaks. */
function read(settings, ...entered) {
  const rules = compileFields({ a: fieldSchema.parse(settings) }, (_, message) => expect.unreachable(message)).get('a');
  const { values, problem } = checkField(rules, entered, createMatcher());
  return problem ? `!${problem}` : values.map((value) => value.filename ?? value).join('|');
}

/** Each value is sent as it is, or is a pair of what is typed and what comes of it. */
function expectReadings(settings, cases) {
  const pairs = cases.map((each) => (Array.isArray(each) ? each : [each, each]));
  expect(pairs.map(([typed]) => [typed, read(settings, typed)])).toEqual(pairs);
}

const refused = (code, ...values) => values.map((value) => [value, `!${code}`]);

describe('a date with a time', () => {
  test('is read as it is typed, and sent with seconds', () => {
    expectReadings({ type: 'dateTime' }, [
      '2030-01-31T09:05:07',
      ['2030-01-31T09:05', '2030-01-31T09:05:00'],
      ['2030-1-31 9:05 PM', '2030-01-31T21:05:00'],
      ['2030-01-31, 9.05', '2030-01-31T09:05:00'],
      ['2030-01-31T09:05:07.250', '2030-01-31T09:05:07'],
      ...refused('dateTime', '2030-01-31', '2030-02-30T09:05', '2030-01-31T24:00', '2030-01-31 9', '09:05'),
      ...refused('offset', '2030-01-31T09:05:00Z', '2030-01-31T09:05+01:00'),
    ]);
  });

  test.each([
    ['UTC', '2030-01-31T09:05', '2030-01-31T09:05:00Z'],
    ['Etc/UTC', '2030-01-31T23:05:00.123-0330', '2030-02-01T02:35:00Z'],
    ['UTC', '9999-12-31T23:00-05:00', '!dateTime'],
    ['Europe/London', '2030-01-31T09:05', '2030-01-31T09:05:00+00:00'],
    ['America/St_Johns', '2030-01-31T09:05', '2030-01-31T09:05:00-03:30'],
    ['Europe/Berlin', '2030-07-31T09:05:00Z', '2030-07-31T11:05:00+02:00'],
    ['Europe/Berlin', '2030-03-31T02:30', '!skippedTime'],
    ['Europe/Berlin', '2030-03-31T03:00', '2030-03-31T03:00:00+02:00'],
    ['Europe/Berlin', '2030-10-27T02:30', '2030-10-27T02:30:00+02:00'],
    ['Europe/Berlin', '2030-10-27T02:30+01:00', '2030-10-27T02:30:00+01:00'],
    ['Pacific/Apia', '2011-12-30T12:00', '!skippedTime'],
  ])('in %s, %s is %s', (timeZone, typed, sent) => {
    expect(read({ type: 'dateTime', timeZone }, typed)).toBe(sent);
  });

  test("has its bounds in the field's zone", () => {
    expectReadings({ type: 'dateTime', timeZone: 'Asia/Tokyo', min: '2030-01-01T08:00', max: '2030-01-01T09:00Z' }, [
      '2030-01-01T08:00:00+09:00',
      '2030-01-01T18:00:00+09:00',
      ...refused('min', '2030-01-01T07:59:59'),
      ...refused('max', '2030-01-01T09:01Z'),
    ]);
  });

  test.each([
    ['2030-01-31T08:05:00.000Z', '2030-01-31T09:05'],
    ['2030-10-27T00:30:00Z', '2030-10-27T02:30'],
    ['2030-10-27T01:30:00Z', '2030-10-27T02:30:00+01:00'],
  ])('that is stored as %s is shown in Berlin as %s', (stored, shown) => {
    expect(typedDateTime(stored, { kind: 'dateTime', timeZone: 'Europe/Berlin' })).toBe(shown);
  });

  test.each([
    ['2030-10-27T02:30:00+02:00', '<', '2030-10-27T02:10:00+01:00'],
    ['2030-01-31T09:05:00+01:00', '==', '2030-01-31T08:05:00Z'],
    ['2030-01-31T09:05:00+01:00', '<=', '2030-01-31T09:05'],
    ['09:05:00', '==', '09:05'],
  ])('in a condition, %s %s %s', (a, operator, b) => {
    expect(holds(condition.parse(`a ${operator} "${b}"`), { valuesOf: () => [a], isVisible: () => true })).toBe(true);
  });
});

test('a time with seconds: true always has them', () => {
  expectReadings({ type: 'time', seconds: true }, ['09:05:07', ['9:05 pm', '21:05:00']]);
});

test.each([
  ['text', [' as  typed ']],
  ['onlyLetterSp', ['ö ü ä é', 'Zoe\u0308', 'हिन्दी', ...refused('letters', 'a1', 'a-b')]],
  ['onlyLetterNumber', ['ö ü ä é 12', ...refused('lettersAndDigits', 'a!')]],
  [
    'integer',
    [
      '100',
      '-100',
      '90071992547409931',
      [' +007 ', '7'],
      ['-0', '0'],
      ...refused('integer', '1.5', '1,0', '1e3', '0x10', '1 2', '-'),
    ],
  ],
  ['posinteger', ['100', '200', ...refused('min', '0', '-100')]],
  [
    'number',
    [
      '100',
      ['-4,45', '-4.45'],
      ['1,9', '1.9'],
      '1.234',
      ['0,125', '0.125'],
      ['−.5', '-0.5'],
      '0.10000000000000000001',
      ...refused('number', '1,234', '1.2.3', '1.', 'NaN', '9'.repeat(300)),
    ],
  ],
  [
    'money',
    [
      ['100', '100.00'],
      ['99,99', '99.99'],
      ['-1,50', '-1.50'],
      '99.99',
      ['1,234', '1234.00'],
      ['456.123,23', '456123.23'],
      ...refused('places', '1.234', '3,4'),
    ],
  ],
  ['posmoney', [['0', '0.00'], ['99,99', '99.99'], ...refused('min', '-0,01')]],
  [
    'posmoneyOptionalComma',
    [['3', '3.00'], ['3,4', '3.40'], ['3,49', '3.49'], ...refused('places', '3.493'), ...refused('min', '-3')],
  ],
  [
    'email',
    [
      [' a.b+c@example.org\n', 'a.b+c@example.org'],
      "o'x@a-b.example",
      'żółć@例え.example',
      ...refused(
        'email',
        'a@b',
        'a..b@example.org',
        'a b@example.org',
        'a@-b.example',
        'a@b@example.org',
        'a@example.org.',
        'a@1.2',
      ),
    ],
  ],
  ['asciiEmail', ['a@example.org', ...refused('email', 'ż@example.org', 'a@ż.example')]],
  [
    'datumDE',
    [
      ['01.01.2015', '2015-01-01'],
      ['9.2.2024', '2024-02-09'],
      ['29.02.2024', '2024-02-29'],
      '2015-12-31',
      ...refused(
        'date',
        '29.02.2023',
        '31.04.2015',
        '01.13.2015',
        '01.01.15',
        '01/01/2015',
        '2015-02-30',
        '01.01.0000',
      ),
    ],
  ],
  ['date', ['2000-02-29', ...refused('date', '1900-02-29', '01.01.2015')]],
  ['time', ['01:30', '13:30', ['1:30', '01:30'], ...refused('time', '24:00', '12:60', '1330')]],
  ['plzDE', ['01109', '01069', ...refused('postcode', '1109', '011090')]],
  [
    'phone',
    [
      '+49 351 810 500',
      '0049-351-810-500',
      '0049/351/810/500',
      '+49 (0)351 810 500',
      '(555) 010.0199',
      ...refused('phone', '(555 010', '12', 'call me'),
    ],
  ],
  [
    'url',
    [
      'http://www.xima.de',
      'https://www.xima.de',
      'ftp://ftp.xima.de',
      ['www.xima.de', 'https://www.xima.de'],
      ...refused('url', 'xima', 'a@xima.de', 'javascript://a/%0Aalert(1)', 'http://a b', 'http:///a'),
    ],
  ],
  ['ipv4', ['127.0.0.1', '192.168.0.255', ...refused('ipv4', '256.0.0.1', '1.2.3', '01.2.3.4')]],
  [
    'checkbox',
    [
      ['on', 'true'],
      ['yes', 'true'],
      ['False', 'false'],
      ['', 'false'],
    ],
  ],
])('the type %s', (type, cases) => {
  expectReadings({ type }, cases);
  if (type !== 'checkbox') expect(read({ type, minLength: 5, pattern: 'x' }, ' ')).toBe('');
});

test.each([
  [
    { groupSeparator: '.', unit: '€' },
    [
      ['1.234.567,5 €', '1234567.5'],
      ['€ -1', '-1'],
      ['-€1', '-1'],
      ['1234', '1234'],
      ...refused('number', '1.5', '12.34,5', '0.123', '1_000'),
    ],
  ],
  [{ groupSeparator: ' ' }, [['1 234\u00a0567,5', '1234567.5']]],
  [{ groupSeparator: ',', groupSize: 2 }, [['12,34,567.5', '1234567.5']]],
  [{ groupSeparator: ',', groupSize: 4 }, [['1,2345', '12345'], ...refused('number', '1,234')]],
  [
    { min: -1.5, max: '9007199254740992' },
    ['-1.50', '9007199254740992', ...refused('min', '-1.51'), ...refused('max', '9007199254740993')],
  ],
  [
    { places: 2, rounding: 'halfUp', max: 10 },
    [['1.005', '1.01'], ['9.999', '10.00'], ['-0.001', '0.00'], ...refused('max', '10.005')],
  ],
])('a number with %j', (settings, cases) => expectReadings({ type: 'number', ...settings }, cases));

test.each([
  ['halfUp', '3 4 -3 2 3'],
  ['halfEven', '2 4 -2 2 3'],
  ['halfDown', '2 3 -2 2 3'],
  ['up', '3 4 -3 3 3'],
  ['down', '2 3 -2 2 2'],
  ['ceiling', '3 4 -2 3 3'],
  ['floor', '2 3 -3 2 2'],
])('rounding %s', (rounding, expected) => {
  expect(
    ['2.5', '3.50', '-2.5', '2.49', '2.501']
      .map((typed) => read({ type: 'number', places: 0, rounding }, typed))
      .join(' '),
  ).toBe(expected);
});

test('a date has any layout, and bounds', () => {
  expectReadings({ type: 'date', format: 'MM/DD/YYYY', min: '2020-01-02', max: '2020-12-30' }, [
    ['01/02/2020', '2020-01-02'],
    ...refused('min', '01/01/2020'),
    ...refused('max', '12/31/2020'),
  ]);
  expectReadings({ type: 'date', format: 'YYYYMMDD' }, [['20200111', '2020-01-11'], ...refused('date', '2020111')]);
});

const NAME = 'a-zA-ZąćęłńóśźżĄĆĘŁŃÓŚŹŻ';

test.each([
  ['pattern', String.raw`\d{2}-\d{3}`, ['61-897'], ['61-8977', 'x61-897']],
  ['pattern', String.raw`\d{11}`, ['75010125915'], ['7501012591']],
  [
    'pattern',
    String.raw`(\d{3}[- ]\d{3}[- ]\d{2}[- ]\d{2})|(\d{3}[- ]\d{2}[- ]\d{2}[- ]\d{3})|(\d{10})`,
    ['782-226-19-60', '782-22-61-960', '7822261960'],
    ['782-226-19-60x'],
  ],
  ['pattern', String.raw`[${NAME}]+[${NAME}\ \-\']*`, ['Janina Nowak-Kowalska', "d'Żółć"], ['-a', 'a#']],
  ['pattern', String.raw`[0-9\(\+]+[0-9\ \(\)\+\-]*`, ['+48 (12) 31 23 123', '(48) 123-123-123'], ['-1']],
  ['pattern', '[0-9A-Za-z]*', ['abc123', '123abc'], ['abc 123']],
  ['pattern', String.raw`[0-9]{6}[\*]{1,6}[0-9]{4}`, ['123456**7890'], ['1234567890']],
  ['pattern', String.raw`(?=.*\d)[\p{L}\d\']{3}`, ["ż1'"], ['żab']],
  ['pattern', String.raw`[\p{L}--[a-z]]\\`, ['Ż\\'], ['a\\']],
  ['regexp', String.raw`\b(apple|banana)\b`, ['apple', 'a banana split'], ['pineapple']],
  ['regexp', String.raw`^[a-zA-Z][a-zA-Z\d]{3,15}$`, ['user1'], ['1user', 'abc', 'user\nname']],
  ['regexp', '^-{0,1}([0]{1}|[1-9]{1}[0-9]*)[.]{1}[0-9]{2}$', ['100.00'], ['100,00']],
  ['regexp', String.raw`^(0|[1-9]\d{0,4})\.\d\d$`, ['12345.67'], ['123456.78']],
])('%s %s', (key, expression, good, bad) => expectReadings({ [key]: expression }, [...good, ...refused(key, ...bad)]));

test('an expression that would backtrack for ages is stopped, and the next post is not affected', () => {
  expect(read({ pattern: '(a+)+' }, ...Array(500).fill(`${'a'.repeat(64)}!`))).toBe('!pattern');
  expect(read({ regexp: '(a|b)*c$' }, 'a'.repeat(5e6))).toBe('!regexp');
  expect(read({ pattern: '(a+)+' }, 'aaa')).toBe('aaa');
});

test('a process that is held up while it matches does not refuse a good value', () => {
  const pauses = [60];
  // Reading this text takes time, but no CPU, once.
  const text = {
    toString: () => Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0, pauses.pop() ?? 0) && 'aaa',
  };
  expect(createMatcher()({ source: '^a+$', flags: 'u' }, text)).toBe(true);
  expect(pauses).toEqual([]);
});

describe('lengths', () => {
  test('count characters as people see them', () => {
    expectReadings({ minLength: 2, maxLength: 3 }, [
      '👨‍👩‍👧🇵🇱e\u0301',
      ...refused('minLength', '👨‍👩‍👧', 'a '),
      ...refused('maxLength', 'abcd', 'ż'.repeat(4), '語'.repeat(2e6)),
    ]);
    expectReadings({ maxLines: 2 }, ['a\nb\n', ...refused('maxLines', 'a\n\nb')]);
  });

  test('agree with one pass of the segmenter', () => {
    const pieces = ['a', '👨‍👩‍👧', '🇵', '🇱', '\u0301', '\u200d', '👍🏽', '한', '\n'];
    const texts = fc
      .array(textFrom(pieces, fc.constant('語')), { minLength: 10, maxLength: 40 })
      .map((parts) => parts.join(''));
    fc.assert(
      fc.property(texts, (text) => countCharacters(text, 1e9) === [...new Intl.Segmenter().segment(text)].length),
      seeded(300),
    );
  });
});

test('a choice takes only its options, and several only if it is multiple', () => {
  const options = ['a', { value: 2, label: 'Two' }];
  expect([read({ options }, '2'), read({ options }, 'Two'), read({ options }, 'a', '2')]).toEqual([
    '2',
    '!choice',
    '!choice',
  ]);
  expect([read({ options, multiple: true }, 'a', '2', 'a'), read({ options, multiple: true }, 'a', 'b')]).toEqual([
    'a|2',
    '!choice',
  ]);
});

test('files are held to their types, size and count', () => {
  const settings = { type: 'file', accept: ['.PDF', 'image/*', 'text/csv'], maxSize: '1KB', maxFiles: 2 };
  const file = (filename, contentType, size = 1024) => ({ filename, contentType, size });
  expect(read(settings, file('a.Pdf', 'x/y'), file('b', 'image/png'))).toBe('a.Pdf|b');
  expect(read(settings, file('a.pdf.exe', 'text/csvx'))).toBe('!accept');
  expect(read(settings, file('a', 'text/csv', 1025))).toBe('!maxSize');
  expect(read(settings, ...Array(3).fill(file('a', 'text/csv')))).toBe('!maxFiles');
  expect([read(settings, 'a.pdf'), read({}, file('a', 'text/plain'))]).toEqual(['!file', '!file']);
});

test.each([
  [
    '99-999',
    '__-___',
    { 61897: '61-897', '61-897': '61-897', '61 897': '61-897', 61: '61', '61-': '61-', 618977: '618977', '6x': '6x' },
  ],
  ['99999999999', '___________', { 75010125915: '75010125915' }],
  ['999-999-99-99', '___-___-__-__', { 7822261960: '782-226-19-60', '782-22-61-960': '782-226-19-60' }],
  [
    '+99 99 99 99 999? w999',
    '+__ __ __ __ ___ w___',
    {
      48614151000: '+48 61 41 51 000',
      48614151000001: '+48 61 41 51 000 w001',
      '+48 61 41 51 000 w001': '+48 61 41 51 000 w001',
    },
  ],
  ['SS AA9', '__ ___', { abc12: 'ab c12', '1b': '1b' }],
])('the mask %s', (mask, placeholder, cases) => {
  expect(maskPlaceholder(mask)).toBe(placeholder);
  expect(Object.keys(cases).map((typed) => applyMask(typed, mask))).toEqual(Object.values(cases));
});

test("a choice matches in either Unicode spelling, and is sent in the option's own", () => {
  const [composed, decomposed] = ['Köln'.normalize('NFC'), 'Köln'.normalize('NFD')];
  expect([
    read({ options: [decomposed] }, composed),
    read({ options: [composed] }, decomposed),
    read({ options: [composed, decomposed] }, decomposed),
  ]).toEqual([decomposed, composed, decomposed]);
});
