import { isIsoDate } from '#shared/content/validation/date.ts';
import { isCanonicalNumber } from '#shared/content/validation/number.ts';
import type { Unfillable, Value } from '../model.ts';
import type { XmlElement } from '../source/xml.ts';
import { type Annotations, constantIn, recordMember, type Terms } from './annotations.ts';

type Facts = Omit<Value, 'kind'>;

export const EXAMPLE_GUID = '01234567-89ab-4def-8123-456789abcdef';
export const CAPITALS = '\\P{Ll}*';
const MOST_DIGITS = 40;
const PLAIN_TYPES: ReadonlyMap<string, Facts> = new Map(
  Object.entries<Facts>({
    Boolean: { type: 'boolean' },
    Byte: { type: 'integer', min: '0', max: '255' },
    SByte: { type: 'integer', min: '-128', max: '127' },
    Int16: { type: 'integer', min: '-32768', max: '32767' },
    Int32: { type: 'integer' },
    Int64: { type: 'integer', isQuoted: true },
    Date: { type: 'date' },
    DateTimeOffset: { type: 'dateTime' },
    Time: { type: 'time' },
    TimeOfDay: { type: 'time' },
    Guid: { type: 'text', patterns: ['[0-9a-fA-F]{8}(-[0-9a-fA-F]{4}){3}-[0-9a-fA-F]{12}'], example: EXAMPLE_GUID },
    Duration: { type: 'text', patterns: ['-?P(?=.*\\d)(\\d+D)?(T(\\d+H)?(\\d+M)?([\\d.]+S)?)?'], example: 'PT1H' },
  }),
);

/** A property of a primitive type. */
export interface Primitive {
  /** Without "Edm.". */
  readonly type: string;
  readonly version: 2 | 4;
  readonly terms: Terms;
  facet(name: string): string | undefined;
}

export function primitiveShape(primitive: Primitive, annotations: Annotations): Value | Unfillable {
  const { type, terms, facet } = primitive;
  const facts = factsOf(primitive);
  if (facts === undefined) return { kind: 'unfillable', reason: `is an Edm.${type}` };
  const options = allowedValues(terms, annotations);
  return {
    kind: 'value',
    ...facts,
    min: boundOf(terms.find('Validation.Minimum'), facts, 1n, annotations) ?? facts.min,
    max: boundOf(terms.find('Validation.Maximum'), facts, -1n, annotations) ?? facts.max,
    ...(options.length > 0 && { options, patterns: undefined, example: undefined }),
    default: facet('DefaultValue'),
  };
}

/** SAP's own pages turn such text into capitals before they send it, and its services rely on that. */
function wantsCapitals(terms: Terms): boolean {
  const isMarked = terms.sap('display-format') === 'UpperCase' || terms.holds('Common.IsUpperCase');
  return isMarked && textTypeOf(terms) === 'text';
}

function factsOf(primitive: Primitive): Facts | undefined {
  const { type, version, terms } = primitive;
  switch (type) {
    case 'String':
      return textFacts(primitive);
    case 'Decimal':
      return decimalFacts(primitive);
    case 'Double':
    case 'Single':
    case 'Float':
      return { type: 'number', isQuoted: version === 2 };
    case 'DateTime':
      return { type: terms.sap('display-format') === 'Date' ? 'date' : 'localDateTime' };
    case 'Binary':
      // In v4 it is base64url, which no field sends.
      return version === 2 ? { type: 'file' } : undefined;
    default:
      return PLAIN_TYPES.get(type);
  }
}

function textFacts({ terms, facet }: Primitive): Facts {
  const facts: Facts = {
    type: textTypeOf(terms),
    maxLength: wholeNumber(facet('MaxLength')) || undefined,
    multiline: terms.holds('UI.MultiLineText') || undefined,
  };
  const pattern = wholePattern(terms.text('Validation.Pattern'));
  if (pattern) return { ...facts, patterns: [pattern] };
  if (terms.sap('display-format') === 'NonNegative' || terms.holds('Common.IsDigitSequence'))
    return { ...facts, patterns: ['[0-9]+'] };
  return wantsCapitals(terms) ? { ...facts, patterns: [CAPITALS] } : facts;
}

function textTypeOf(terms: Terms): Value['type'] {
  // As in "tel;type=cell".
  const semantics = terms.sap('semantics')?.split(';')[0];
  if (semantics === 'email' || terms.holds('Communication.IsEmailAddress')) return 'email';
  if (semantics === 'tel' || terms.holds('Communication.IsPhoneNumber')) return 'phone';
  return semantics === 'url' || terms.holds('Core.IsURL') ? 'url' : 'text';
}

function decimalFacts({ facet }: Primitive): Facts {
  const precision = wholeNumber(facet('Precision'));
  // A missing scale is 0 by the standard, but .NET leaves out both where it means any.
  const scale = facet('Scale') === undefined && precision ? 0 : wholeNumber(facet('Scale'));
  const facts: Facts = { type: 'number', isQuoted: true };
  if (scale === undefined || scale > 30) return facts;
  if (!precision || precision < scale || precision > MOST_DIGITS) return { ...facts, places: scale };
  const max = `${'9'.repeat(precision - scale) || '0'}${scale > 0 ? '.' : ''}${'9'.repeat(scale)}`;
  return { ...facts, places: scale, min: `-${max}`, max };
}

/** An exclusive bound moves by `step` for whole numbers. For others the service has the last word. */
function boundOf(
  bound: XmlElement | undefined,
  { type }: Facts,
  step: bigint,
  annotations: Annotations,
): string | undefined {
  const text = constantIn(bound);
  if (bound === undefined || text === undefined) return undefined;
  if (type === 'date') return isIsoDate(text) ? text : undefined;
  if ((type !== 'integer' && type !== 'number') || !isCanonicalNumber(text)) return undefined;
  const isExclusive = annotations.of(bound).holds('Validation.Exclusive');
  return isExclusive && type === 'integer' && !text.includes('.') ? String(BigInt(text) + step) : text;
}

function allowedValues(terms: Terms, annotations: Annotations): NonNullable<Value['options']> {
  return (terms.find('Validation.AllowedValues')?.child('Collection')?.children('Record') ?? []).flatMap((record) => {
    const value = constantIn(recordMember(record, 'Value'));
    const own = annotations.of(record);
    const label = own.label ?? own.help ?? own.text('Core.SymbolicName');
    return value ? { value, label: label === value ? undefined : label } : [];
  });
}

/** Validation.Pattern may match anywhere. One that JavaScript cannot read is left to the service. */
function wholePattern(source: string | undefined): string | undefined {
  if (source === undefined) return undefined;
  try {
    new RegExp(source, 'u');
  } catch {
    return undefined;
  }
  const outsideGroups = source.replace(/\\.|\[[^\]]*\]/g, 'x').replace(/\([^()]*\)/g, 'x');
  return /^\^[^|]*\$$/.test(outsideGroups) ? source.slice(1, -1) : `[^]*(?:${source})[^]*`;
}

function wholeNumber(text: string = ''): number | undefined {
  return /^\d{1,9}$/.test(text) ? Number(text) : undefined;
}
