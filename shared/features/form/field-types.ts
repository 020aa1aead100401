import type { FieldFormat, NumberFormat } from '#shared/content/validation/rules.ts';

const number = (settings: Partial<NumberFormat>): NumberFormat => ({ kind: 'number', groupSize: 3, ...settings });
const MONEY = { places: 2 };

/** Each type's format before the field's own keys are applied. */
const TYPES = {
  text: { kind: 'text' },
  letters: { kind: 'letters' },
  lettersAndDigits: { kind: 'lettersAndDigits' },
  integer: number({ places: 0 }),
  positiveInteger: number({ places: 0, min: '1' }),
  number: number({}),
  money: number({ ...MONEY, exactPlaces: true }),
  positiveMoney: number({ ...MONEY, exactPlaces: true, min: '0' }),
  positiveMoneyOptionalDecimals: number({ ...MONEY, min: '0' }),
  email: { kind: 'email' },
  asciiEmail: { kind: 'asciiEmail' },
  date: { kind: 'date' },
  time: { kind: 'time' },
  dateTime: { kind: 'dateTime' },
  germanPostcode: { kind: 'germanPostcode' },
  phone: { kind: 'phone' },
  url: { kind: 'url' },
  ipv4: { kind: 'ipv4' },
  checkbox: { kind: 'checkbox' },
  choice: { kind: 'choice', values: [], multiple: false },
  file: { kind: 'file', maxFiles: 1 },
  group: { kind: 'group', fields: [], minRows: 0, maxRows: 20 },
} satisfies Record<string, FieldFormat>;

const FORMCYCLE_NAMES = {
  onlyLetterSp: TYPES.letters,
  onlyLetterNumber: TYPES.lettersAndDigits,
  posinteger: TYPES.positiveInteger,
  posmoney: TYPES.positiveMoney,
  posmoneyOptionalComma: TYPES.positiveMoneyOptionalDecimals,
  datumDE: { kind: 'date', layout: 'DD.MM.YYYY' },
  plzDE: TYPES.germanPostcode,
} satisfies Record<string, FieldFormat>;

export const FIELD_TYPES: ReadonlyMap<string, FieldFormat> = new Map(
  Object.entries<FieldFormat>({ ...TYPES, ...FORMCYCLE_NAMES }),
);
