import { type ODataVersion, toOData, toOData4 } from '#shared/content/document/odata-moment.ts';

interface Literal {
  readonly shape: RegExp;
  readonly v2: (text: string) => string;
  /** Default: the text as it is. */
  readonly v4?: (text: string) => string;
}

const WHOLE = /^-?\d{1,19}$/;
const DECIMAL = /^-?\d{1,29}(\.\d{1,29})?$/;
const quoted = (text: string): string => `'${text.replaceAll("'", "''")}'`;
const dateTime = (text: string): string =>
  `datetime'${text.length === 10 ? `${text}T00:00:00` : text.replace('Z', '')}'`;

/** By type, how a value is written in a URL: in v2 by its Overview, 6, and in v4 by its ABNF's primitiveLiteral. */
const LITERALS: ReadonlyMap<string, Literal> = new Map(
  Object.entries<Literal>({
    string: { shape: /^/, v2: quoted, v4: quoted },
    int: { shape: WHOLE, v2: (text) => text },
    long: { shape: WHOLE, v2: (text) => `${text}L` },
    decimal: { shape: DECIMAL, v2: (text) => `${text}M` },
    double: { shape: DECIMAL, v2: (text) => `${text}d` },
    boolean: { shape: /^(true|false)$/, v2: (text) => text },
    guid: { shape: /^[\da-f]{8}(-[\da-f]{4}){3}-[\da-f]{12}$/i, v2: (text) => `guid'${text}'` },
    date: { shape: /^\d{4}-\d\d-\d\d$/, v2: dateTime },
    time: {
      shape: /^\d\d:\d\d(:\d\d)?$/,
      v2: (text) => `time'${toOData(text, 'time', 'XML')}'`,
      v4: (text) => toOData4(text, 'time'),
    },
    datetime: { shape: /^\d{4}-\d\d-\d\d(T\d\d:\d\d(:\d\d(\.\d{1,7})?)?Z?)?$/, v2: dateTime },
    datetimeoffset: {
      shape: /^\d{4}-\d\d-\d\dT\d\d:\d\d:\d\d(\.\d{1,12})?(Z|[+-]\d\d:\d\d)$/,
      v2: (text) => `datetimeoffset'${text}'`,
    },
  }),
);

export const LITERAL_TYPES: readonly string[] = [...LITERALS.keys()];

export function isLiteral(text: string, type: string): boolean {
  return LITERALS.get(type)?.shape.test(text) ?? false;
}

/** What is not of the type becomes null. */
export function writeLiteral(text: string, type: string, version: ODataVersion): string {
  const literal = LITERALS.get(type);
  if (!literal?.shape.test(text)) return 'null';
  return version === 4 ? (literal.v4?.(text) ?? text) : literal.v2(text);
}
