import { expect, test } from 'vitest';
import { directionOf } from '../../shared/content/language/direction.ts';
import { en } from '../../shared/content/language/en.ts';
import { catalogueFor } from '../../shared/content/language/languages.ts';
import { readNumber } from '../../shared/content/validation/number.ts';
import { formatMessage, MESSAGE_ARGUMENTS } from '../../shared/features/form/message.ts';
import { startForm } from '../support/forms.ts';

const argumentsIn = (texts) =>
  Object.entries(texts).map(([key, text]) => [key, new Set(text.match(/(?<=\{)[a-z]\w*(?=[,}])/g))]);
const speaking = (language) => ({ headers: { 'accept-language': language } });

test.each(['fr', 'es', 'it', 'nl', 'pt'])('the texts in %s have the arguments of the English ones', (language) => {
  const { rules, page } = catalogueFor([language]);
  expect(argumentsIn(page)).toEqual(argumentsIn(en.page));
  // The words for "exactly" would pass for arguments.
  expect(argumentsIn({ ...rules, places: '' })).toEqual(argumentsIn({ ...en.rules, places: '' }));
  for (const [code, message] of Object.entries(rules)) {
    expect(message).not.toBe(en.rules[code]);
    expect(formatMessage(message, language, { ...MESSAGE_ARGUMENTS, whole: '1', fraction: '2' })).not.toMatch(/[{}#]/);
  }
});

test.each([
  ['fr-CA', 'Utilisez au plus 1 caractère.', 'Utilisez au moins 3 caractères.', 'JJ.MM.AAAA'],
  ['es-MX', 'Use como máximo 1 carácter.', 'Use al menos 3 caracteres.', 'DD.MM.AAAA'],
  ['it', 'Usa al massimo 1 carattere.', 'Usa almeno 3 caratteri.', 'GG.MM.AAAA'],
  ['nl-BE', 'Gebruik maximaal 1 teken.', 'Gebruik minstens 3 tekens.', 'DD.MM.JJJJ'],
  ['pt-PT', 'Use no máximo 1 caractere.', 'Use pelo menos 3 caracteres.', 'DD.MM.AAAA'],
])('a visitor with %s gets its plurals and date letters', async (language, one, several, layout) => {
  const { submit } = await startForm({ fields: { a: { maxLength: 1 }, b: { minLength: 3 }, c: { type: 'datumDE' } } });
  const { json } = await submit({ a: 'xx', b: 'x', c: 'x' }, speaking(language));
  expect(json.errors.map(({ message }) => message)).toEqual([one, several, expect.stringContaining(layout)]);
});

test('a number is read as the language and its region write it', async () => {
  const { submit, received } = await startForm({ fields: { n: { type: 'number', places: 2 } } });
  const commas = ['fr', 'es', 'es-AR', 'it', 'nl', 'pt-BR'];
  const cases = [
    ...commas.flatMap((language) => [
      [language, '1.500', '1500.00'],
      [language, '1.234,5', '1234.50'],
    ]),
    ['fr', '1\u202f234\u202f567,5', '1234567.50'],
    ['pt-PT', '12\u00a0345,5', '12345.50'],
    ['es-MX', '1,500', '1500.00'],
    ['es-419', '1,500', '1500.00'],
    ['it-CH', '1’234.5', '1234.50'],
    ['de-CH', '1’234.5', '1234.50'],
    ['de-CH', '12,5', '12.50'],
  ];
  for (const [language, typed, value] of cases) {
    const { status } = await submit({ n: typed }, speaking(language));
    expect([language, typed, status, received()]).toEqual([language, typed, 200, [`n=${value}`]]);
  }
});

test.each(['de-CH', 'de-LI'])('%s has a decimal point, and German messages', async (language) => {
  const { submit, received } = await startForm({ language: 'de', fields: { n: { type: 'number' } } });
  expect((await submit({ n: '1.500' }, speaking(language))).status).toBe(200);
  expect(received()).toEqual(['n=1.500']);
  const { json } = await submit({ n: '1,500' }, speaking(language));
  expect(json.errors[0].message).toMatch(/^Das kann 1500 oder 1\.5 bedeuten/);
});

test('a number that both decimal marks accept has one value', () => {
  const longer = (texts) => texts.flatMap((text) => ['1', '500', '.', ',', "'"].map((piece) => text + piece));
  const texts = Array.from({ length: 5 }).reduce((all) => ['', ...longer(all)], ['']);
  const settings = [{}, { places: 0 }, { places: 2 }, { places: 3 }, { places: 2, rounding: 'halfUp' }];
  for (const each of settings.flatMap((own) => [own, { ...own, groupSeparator: "'" }])) {
    const read = (text, pageSeparator) =>
      readNumber(text, { kind: 'number', groupSize: 3, pageSeparator, ...each }).value;
    const differing = texts.filter((text) => new Set([read(text, ','), read(text, '.')].filter(Boolean)).size > 1);
    expect([each, differing]).toEqual([each, []]);
  }
});

test("a built-in language takes the author's texts for one of its regions", async () => {
  const { sink } = await startForm({ fields: { a: { label: { en: 'Town', 'pt-BR': 'Cidade' } } } });
  expect((await sink.get('/forms/order?lang=pt-PT')).text).toContain('Cidade');
});

test('the direction follows the script', () => {
  const rightToLeft = ['ar', 'ar-EG', 'he', 'fa', 'ur', 'ps', 'yi', 'dv', 'ckb', 'az-Arab', 'pa-PK', 'ff-Adlm'];
  const others = ['en', 'az', 'pa', 'ar-Latn', 'sd-Deva', 'ja', 'qqq'];
  expect([...others, ...rightToLeft].filter((tag) => directionOf(tag) === 'rtl')).toEqual(rightToLeft);
});

test("a form keeps its own direction until it has texts in the visitor's language", async () => {
  const { sink } = await startForm({ language: 'he', title: { he: 'טופס', en: 'Form' } });
  const rootOf = async (language) => /<html (.*?)>/.exec((await sink.get(`/forms/order?lang=${language}`)).text)[1];
  expect(await Promise.all(['he', 'en', 'fr'].map(rootOf))).toEqual([
    'lang="he" dir="rtl"',
    'lang="en" dir="ltr"',
    'lang="fr" dir="rtl"',
  ]);
});

test.each(['de', 'pl', 'fr', 'es', 'it', 'nl', 'pt'])(
  'each text in %s is of the kind of the English one under its key',
  (language) => {
    const [own, english] = [catalogueFor([language]).page, catalogueFor(['en']).page];
    const kindOf = (text) => [text.endsWith('.'), text.endsWith('…'), text.match(/\{\w+\}/g)?.sort()];
    const kinds = (texts) => Object.fromEntries(Object.entries(texts).map(([key, text]) => [key, kindOf(text)]));
    expect(kinds(own)).toEqual(kinds(english));
  },
);
