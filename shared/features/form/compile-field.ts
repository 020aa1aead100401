import { extensions, types } from 'mime-types';
import { isIsoDate } from '#shared/content/validation/date.ts';
import { clockOf, readDateTime } from '#shared/content/validation/date-time.ts';
import { isOfType } from '#shared/content/validation/files.ts';
import { compareNumbers, isCanonicalNumber } from '#shared/content/validation/number.ts';
import type { DateTimeFormat, FieldFormat, FieldRules } from '#shared/content/validation/rules.ts';
import { knownTimeZone } from '#shared/content/validation/time-zone.ts';
import { type FieldSettings, fixedOptions } from './field-schema.ts';
import { FIELD_TYPES } from './field-types.ts';

type Key = keyof FieldSettings;
type Report = (key: Key | readonly string[], message: string) => void;

const TYPED: readonly Key[] = ['placeholder', 'minLength', 'maxLength', 'pattern', 'regexp', 'mask', 'default'];
/** The keys that only some kinds of field have a use for. */
const KEYS_BY_KIND: Readonly<Partial<Record<FieldFormat['kind'], readonly Key[]>>> = {
  text: [...TYPED, 'multiline', 'maxLines'],
  number: [...TYPED, 'min', 'max', 'decimalSeparator', 'groupSeparator', 'groupSize', 'places', 'rounding', 'unit'],
  date: [...TYPED, 'min', 'max', 'format'],
  time: [...TYPED, 'seconds'],
  dateTime: [...TYPED, 'min', 'max', 'timeZone'],
  checkbox: ['default'],
  choice: ['options', 'multiple', 'default'],
  file: ['accept', 'maxSize', 'maxFiles'],
  group: ['fields', 'minRows', 'maxRows'],
};

const DECIMAL_BY_GROUP: ReadonlyMap<string | undefined, string> = new Map(Object.entries({ '.': ',', ',': '.' }));

/** A file's `fields`, each reported at its own key. */
export function compileFields(
  fields: Readonly<Record<string, FieldSettings>>,
  report: (key: readonly string[], message: string) => void,
): Map<string, FieldRules> {
  return new Map(
    Object.entries(fields).map(([name, own]) => [
      name,
      compileField(name, own, (key, message) => report(['fields', name, key].flat(), message)),
    ]),
  );
}

function compileField(name: string, settings: FieldSettings, report: Report): FieldRules {
  const type = settings.type ?? impliedType(settings);
  const base = FIELD_TYPES.get(type) ?? { kind: 'text' };
  const own = KEYS_BY_KIND[base.kind] ?? TYPED;
  for (const key of new Set(Object.values(KEYS_BY_KIND).flat())) {
    if (settings[key] !== undefined && !own.includes(key)) report(key, `This does not go with the type ${type}.`);
  }
  const { required, visible, minLength, maxLength, maxLines, pattern, regexp, mask, hidden } = settings;
  if (minLength !== undefined && maxLength !== undefined && minLength > maxLength)
    report('minLength', 'It is above maxLength.');
  if (hidden && (base.kind === 'file' || base.kind === 'group'))
    report('hidden', `A ${base.kind} field cannot be hidden.`);
  const patterns = [pattern, regexp].filter((each) => each !== undefined);
  return {
    name,
    format: formatOf(base, settings, report),
    required,
    visible,
    minLength,
    maxLength,
    maxLines,
    patterns,
    mask,
  };
}

function impliedType({ fields, options }: FieldSettings): string {
  if (fields) return 'group';
  return options ? 'choice' : 'text';
}

function formatOf(base: FieldFormat, settings: FieldSettings, report: Report): FieldFormat {
  switch (base.kind) {
    case 'number': {
      const { groupSeparator, groupSize = 3, rounding, unit, places = base.places, min = base.min, max } = settings;
      const decimalSeparator = settings.decimalSeparator ?? DECIMAL_BY_GROUP.get(groupSeparator);
      if (groupSeparator !== undefined && groupSeparator === decimalSeparator)
        report('groupSeparator', 'It is the decimal separator too.');
      if (rounding !== undefined && places === undefined) report('rounding', 'Give places to round to.');
      if (settings.groupSize !== undefined && groupSeparator === undefined)
        report('groupSize', 'Give a groupSeparator.');
      checkBounds({ min, max }, isCanonicalNumber, compareNumbers, 'a number such as -12.5', report);
      return { ...base, decimalSeparator, groupSeparator, groupSize, places, rounding, unit, min, max };
    }
    case 'date':
      checkBounds(settings, isIsoDate, (a, b) => a.localeCompare(b), 'a date such as 2030-12-31', report);
      return { ...base, layout: settings.format ?? base.layout, min: settings.min, max: settings.max };
    case 'time':
      return { ...base, seconds: settings.seconds };
    case 'dateTime':
      return dateTimeFormat(settings, report);
    case 'choice': {
      const values = fixedOptions(settings)?.map(({ value }) => value) ?? [];
      if (settings.options === undefined) report('type', 'A choice needs options.');
      if (new Set(values).size < values.length || values.includes(''))
        report('options', 'Each option needs a value of its own, and not an empty one.');
      return { ...base, values, multiple: settings.multiple ?? false };
    }
    case 'file':
      return {
        ...base,
        accept: settings.accept,
        typesByEnding: settings.accept && typesByEnding(settings.accept),
        maxSize: settings.maxSize,
        maxFiles: settings.maxFiles ?? 1,
      };
    case 'group': {
      const { fields = {}, minRows = base.minRows, maxRows = base.maxRows } = settings;
      if (Object.keys(fields).length === 0) report('fields', 'A group needs fields.');
      if (minRows > maxRows) report('minRows', 'It is above maxRows.');
      for (const [name, own] of Object.entries(fields))
        if (own.default) report(['fields', name, 'default'], 'A default would fill every empty row.');
      return { ...base, fields: [...compileFields(fields, report).values()], minRows, maxRows };
    }
    default:
      return base;
  }
}

function dateTimeFormat(settings: FieldSettings, report: Report): DateTimeFormat {
  // Other names stay as written: Intl would give a city's former name for some.
  const timeZone = settings.timeZone && knownTimeZone(settings.timeZone) === 'UTC' ? 'UTC' : settings.timeZone;
  const clock = (bound: string = ''): string => {
    const reading = readDateTime(bound, { kind: 'dateTime', timeZone });
    return 'value' in reading ? clockOf(reading.value) : '';
  };
  checkBounds(
    settings,
    (bound) => clock(bound) !== '',
    (a, b) => clock(a).localeCompare(clock(b)),
    'a date and a time such as 2030-12-31T18:00',
    report,
  );
  return { kind: 'dateTime', timeZone, min: clock(settings.min) || undefined, max: clock(settings.max) || undefined };
}

// Windows calls a CSV file an Excel sheet, and many phones have no name for their own photos.
function typesByEnding(accept: readonly string[]): Record<string, string> {
  const ofEndings = Object.entries(types).filter(([, type]) => accept.some((entry) => isOfType(type, entry)));
  // A type with two names, such as XML's, has its ending under only one of them.
  const ofTypes = accept.flatMap((entry) =>
    (extensions[entry.toLowerCase()] ?? []).map((ending) => [ending, entry.toLowerCase()]),
  );
  return Object.fromEntries([...ofTypes, ...ofEndings]);
}

function checkBounds(
  bounds: Pick<FieldSettings, 'min' | 'max'>,
  isValid: (text: string) => boolean,
  compare: (min: string, max: string) => number,
  expected: string,
  report: Report,
): void {
  const invalid = (['min', 'max'] as const).filter((key) => bounds[key] !== undefined && !isValid(bounds[key]));
  for (const key of invalid) report(key, `Expected ${expected}.`);
  if (invalid.length === 0 && bounds.min && bounds.max && compare(bounds.min, bounds.max) > 0)
    report('max', 'It is below min.');
}
