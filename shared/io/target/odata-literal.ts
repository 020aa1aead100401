type Writer = (text: string) => string | undefined;

const matching =
  (pattern: RegExp, write: (text: string) => string): Writer =>
  (text) =>
    pattern.test(text) ? write(text) : undefined;
const WHOLE = /^-?\d{1,19}$/;
const DECIMAL = /^-?\d{1,29}(\.\d{1,29})?$/;
const MOMENT = /^\d{4}-\d\d-\d\d(T\d\d:\d\d(:\d\d(\.\d{1,7})?)?Z?)?$/;

/** By type, how OData v2 writes a value in a URL (URI Conventions, 4.5, and Overview, 6). Undefined if it is none. */
export const LITERALS: ReadonlyMap<string, Writer> = new Map(
  Object.entries<Writer>({
    string: (text) => `'${text.replaceAll("'", "''")}'`,
    int: matching(WHOLE, (text) => text),
    long: matching(WHOLE, (text) => `${text}L`),
    decimal: matching(DECIMAL, (text) => `${text}M`),
    double: matching(DECIMAL, (text) => `${text}d`),
    boolean: matching(/^(true|false)$/, (text) => text),
    guid: matching(/^[\da-f]{8}(-[\da-f]{4}){3}-[\da-f]{12}$/i, (text) => `guid'${text}'`),
    datetime: matching(
      MOMENT,
      (text) => `datetime'${text.length === 10 ? `${text}T00:00:00` : text.replace('Z', '')}'`,
    ),
  }),
);
