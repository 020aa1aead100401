import type { Fill, TextWriter } from '../filler.ts';
import { combine } from '../filler.ts';
import type { Pieces, ReferenceReader } from '../references.ts';
import { splitOutsideQuotes } from './split.ts';

const QUOTED_OR_REFERENCE = /"[^"]*"|\$\{[^{}]*\}/g;

interface Line {
  /** A cell without references is kept as it was written. */
  readonly cells: readonly (string | Pieces)[];
  readonly ending: string;
}

/** RFC 4180: a cell that holds a value is quoted whole. */
export function csvText(text: string, reader: ReferenceReader): TextWriter {
  const bare = text.replace(QUOTED_OR_REFERENCE, '');
  const separator = [';', '\t'].find((each) => bare.includes(each) && !bare.includes(',')) ?? ',';
  const lines = splitOutsideQuotes(text, '\n').map(
    (line, index, all): Line => ({
      cells: splitOutsideQuotes(line.replace(/\r$/, ''), separator).map((cell) => compileCell(cell, reader)),
      ending: index === all.length - 1 ? '' : `${line.endsWith('\r') ? '\r' : ''}\n`,
    }),
  );
  return (values, filler) =>
    lines
      .map(({ cells, ending }) => {
        let ofLine: Fill = 'constant';
        const written: string[] = [];
        for (const cell of cells) {
          if (typeof cell === 'string') {
            written.push(cell);
            continue;
          }
          const filled = filler.fill(cell, values);
          ofLine = combine(ofLine, filled.fill);
          written.push(`"${filled.text.replaceAll('"', '""')}"`);
        }
        return ofLine === 'empty' ? '' : written.join(separator) + ending;
      })
      .join('');
}

function compileCell(cell: string, reader: ReferenceReader): string | Pieces {
  if (!cell.includes('${')) return cell;
  const unquoted = /^"(.*)"$/s.exec(cell)?.[1]?.replaceAll('""', '"') ?? cell;
  return reader.read(unquoted, { key: ['text'] });
}
