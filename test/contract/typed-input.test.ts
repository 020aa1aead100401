import { describe, expect, test } from 'vitest';
import { errorsOf, startApi } from '../support/api.ts';

/** A form that sends each of these fields under its name, and a way to see what comes of a value. */
async function startReader(fields, form = {}) {
  const api = await startApi({
    fields,
    body: { form: Object.fromEntries(Object.keys(fields).map((name) => [name, `\${${name}}`])) },
    ...form,
  });
  const outcome = (answer, name) =>
    answer.json.errors ? `!${answer.json.errors[0].code}` : new URLSearchParams(api.target.last.body).get(name);
  const expectReadings = async (name, cases, language = 'en') => {
    const seen = [];
    for (const [typed] of cases)
      seen.push([typed, outcome(await api.submit({ [name]: typed }, { 'accept-language': language }), name)]);
    expect(seen).toEqual(cases);
  };
  const fromJson = async (name, literal, language) =>
    outcome(
      await api.sink.raw(
        `{"${name}":${literal}}`,
        { 'content-type': 'application/json', 'accept-language': language },
        '/forms/f',
      ),
      name,
    );
  return { ...api, expectReadings, fromJson };
}

describe('numbers', () => {
  const FIELDS = {
    number: { type: 'number' },
    integer: { type: 'integer' },
    money: { type: 'money' },
    rounded: { type: 'money', rounding: 'halfUp' },
    hidden: { type: 'number', hidden: true },
    comma: { type: 'number', decimalSeparator: ',', groupSeparator: '.' },
  };

  test('are read as the page’s language writes them', async () => {
    const { expectReadings } = await startReader(FIELDS);
    await expectReadings('number', [
      ['12.500', '12.500'],
      ['12,500', '!number'],
      ['12,5', '12.5'],
      ['1,234.5', '1234.5'],
      ['1,234,567', '1234567'],
      ['12,34,567', '1234567'],
      ['1’234', '1234'],
      ['1,23,4', '!number'],
    ]);
    await expectReadings(
      'number',
      [
        ['12,500', '12.500'],
        ['12.500', '!number'],
        ['12.5', '12.5'],
        ['1.234,5', '1234.5'],
        ['1\u202f234,5', '1234.5'],
        ['0.125', '0.125'],
      ],
      'de',
    );
    await expectReadings('integer', [
      ['25,000', '25000'],
      ['25.000', '!integer'],
    ]);
    await expectReadings(
      'integer',
      [
        ['25.000', '25000'],
        ['25,000', '!integer'],
      ],
      'pl',
    );
    await expectReadings(
      'money',
      [
        ['99.99', '99.99'],
        ['99,99', '99.99'],
        ['12.500', '12500.00'],
        ['12,500', '!places'],
      ],
      'de',
    );
    await expectReadings('rounded', [
      ['25,000', '!number'],
      ['25,000.005', '25000.01'],
    ]);
    await expectReadings('hidden', [['12.500', '12.500']], 'de');
  });

  test('that can mean two things are refused with both', async () => {
    const { submit, target } = await startReader(FIELDS);
    expect(errorsOf(await submit({ rounded: '25,000' }))).toEqual([
      'rounded number: This can mean 25000 or 25. Enter the one that you mean.',
    ]);
    expect(errorsOf(await submit({ number: '12.500' }, { 'accept-language': 'de' }))[0]).toMatch(/12500 oder 12,5\b/);
    expect(target.requests).toEqual([]);
  });

  test('in JSON are canonical in any language', async () => {
    const { fromJson } = await startReader(FIELDS);
    const cases = [
      ['number', '12.500', '12.500'],
      ['number', '"12.500"', '12.500'],
      ['number', '1.5e-7', '0.00000015'],
      ['integer', '1.0E7', '10000000'],
      ['integer', '12.500', '!integer'],
      ['money', '12.500', '12.50'],
      ['comma', '1.234', '1.234'],
    ];
    for (const [name, literal, sent] of cases)
      expect([name, literal, await fromJson(name, literal, 'de')]).toEqual([name, literal, sent]);
  });
});

test.each([
  [
    { type: 'integer' },
    [
      ['\u202a٤٢\u202c', '42'],
      ['４２', '42'],
      ['–७', '-7'],
      ['\u200b', null],
    ],
  ],
  [{ type: 'germanPostcode' }, [['\ufeff０１１０９', '01109']]],
  [{ type: 'ipv4' }, [['１９２。０。２。１', '192.0.2.1']]],
  [
    { pattern: '\\d{2}-\\d{3}' },
    [
      ['６１ー８９７', '61-897'],
      ['61‑897\u200e', '61-897'],
    ],
  ],
  [{}, [['“６１”\u00a0– a\u200d', '“６１”\u00a0– a\u200d']]],
  [
    { type: 'letters' },
    [
      ['علی\u200cرضا', 'علی\u200cرضا'],
      ['山田\u3000太郎', '山田\u3000太郎'],
      ['\u200eA\u00a0B', 'A B'],
    ],
  ],
  [
    { type: 'email' },
    [
      ['o’x＠example.org\u200b', "o'x@example.org"],
      ['mailto:a@example.org', 'a@example.org'],
    ],
  ],
  [
    { type: 'phone' },
    [
      ['\u202d+1 (555) 010‑0199\u202c', '+1 (555) 010-0199'],
      ['01.23.45.67.89', '01.23.45.67.89'],
      ['555 (010', '!phone'],
    ],
  ],
  [
    { type: 'url' },
    [
      ['example.org/a–b', 'https://example.org/a–b'],
      ['example.org:8080', 'https://example.org:8080'],
      ['https://http://example.org', 'http://example.org'],
      ['javascript:1', '!url'],
    ],
  ],
  [
    { type: 'time' },
    [
      ['9.30', '09:30'],
      ['13:30:00', '13:30'],
      ['13:30:15', '13:30:15'],
      ['12:05\u202fAM', '00:05'],
      ['12 pm', '12:00'],
      ['1:30 p.m.', '13:30'],
      ['13:00 AM', '!time'],
      ['9', '!time'],
    ],
  ],
  [
    { type: 'date', format: 'DD.MM.YYYY' },
    [
      ['1. 2. 2026', '2026-02-01'],
      ['1 2 2026', '2026-02-01'],
      ['٢٠٢٦–٠٢–٠١', '2026-02-01'],
      ['1/2/2026', '!date'],
    ],
  ],
  [{ options: ['Zo\u00eb'] }, [['Zoe\u0308', 'Zo\u00eb']]],
])('a field with %j takes what people type and paste', async (settings, cases) => {
  await (await startReader({ a: settings })).expectReadings('a', cases);
});

test('an upload is judged by its ending too, and sent with the type that fits', async () => {
  const { submit, target } = await startApi({
    fields: { scan: { type: 'file', accept: ['text/csv', 'image/*'] } },
    body: 'multipart',
  });
  const upload = async (filename, type) => {
    const { json } = await submit({ scan: { filename, type, bytes: 'x' } });
    return json.errors?.[0].code ?? /content-type: (.*)/i.exec(target.last.body)[1];
  };
  expect(await upload('A.CSV', 'application/vnd.ms-excel')).toBe('text/csv');
  expect(await upload('a.heic', 'application/octet-stream')).toBe('image/heic');
  expect(await upload('a', 'image/png')).toBe('image/png');
  expect(await upload('a.exe', 'application/octet-stream')).toBe('accept');
});
