import * as z from 'zod';
import { headerName } from '#shared/base/http/header-name.ts';
import { isHeaderText } from '#shared/base/http/syntax.ts';
import type { Report } from '#shared/base/settings/report.ts';
import { scalar } from '#shared/base/settings/value-schemas.ts';
import type { BodyValues, Use } from './body.ts';
import { UnfitValue } from './body.ts';
import type { Filler } from './filler.ts';
import { joinTexts } from './filler.ts';
import type { Pieces, Reference } from './references.ts';
import { ReferenceReader } from './references.ts';

// Servers commonly refuse a longer header, some by closing the connection, after which the outcome is unknown.
const LONGEST_VALUE = 8000;

/** Headers whose values take references. */
export interface HeaderTemplates {
  readonly names: readonly string[];
  readonly uses: readonly Use[];
  /** By lower-case name. One whose references are all empty is left out. It throws an UnfitValue. */
  fill(values: BodyValues, filler: Filler): Record<string, string>;
}

export const headersSchema = z.record(
  headerName
    .refine((name) => name.toLowerCase() !== 'host', 'formsink sets this header itself.')
    .refine((name) => name.toLowerCase() !== 'content-type', 'Give it as contentType, under body or on the target.'),
  scalar((text) => (isHeaderText(text) ? text : undefined), 'one line of ASCII text'),
);

export function compileHeaders(written: Readonly<Record<string, string>>, report: Report): HeaderTemplates {
  const reader = new ReferenceReader(report);
  const headers = Object.entries(written).map(([name, text]) => {
    const pieces = reader.read(text, { key: [name] });
    return { name: name.toLowerCase(), pieces, quoted: quotedAmong(pieces) };
  });
  return {
    names: Object.keys(written),
    uses: reader.uses,
    fill(values: BodyValues, filler: Filler): Record<string, string> {
      const entries = headers.flatMap(({ name, pieces, quoted }) => {
        const { text, fill } = filler.fill(pieces, values, (texts, reference) => {
          const value = joinTexts(texts);
          if (!isHeaderText(value) || value.length > LONGEST_VALUE)
            throw new UnfitValue(reference.name, values, 'header');
          return quoted.has(reference) ? value.replace(/["\\]/g, '\\$&') : value;
        });
        return fill === 'empty' ? [] : [[name, text.trim()]];
      });
      return Object.fromEntries(entries);
    },
  };
}

/** The references inside a quoted string (RFC 9110, 5.6.4), which a value must not be able to end. */
function quotedAmong(pieces: Pieces): Set<Reference> {
  const quoted = new Set<Reference>();
  let quotes = 0;
  for (const piece of pieces) {
    if (typeof piece === 'string') quotes += piece.replace(/\\./g, '').split('"').length - 1;
    else if (quotes % 2 === 1) quoted.add(piece);
  }
  return quoted;
}
