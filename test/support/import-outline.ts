import { join } from 'node:path';
import { pathToFileURL } from 'node:url';
import { Documents } from '../../shared/authoring/import/source/documents.ts';
import { writeFolder } from './project.ts';

/** Has a reader read the first of these files. */
export async function readWith(reader, files) {
  const url = pathToFileURL(join(writeFolder(files), Object.keys(files)[0]));
  const documents = new Documents(url, { fetch: false });
  return reader(await documents.entry(), documents);
}

/** A part of the import model in one line: `?` is optional, `*` and `+` repeat, `~` may be null, `!` is secret. */
export function outline(part, above = []) {
  const all = (parts) => parts.map((each) => outline(each, above)).join(', ');
  const occurs = [
    ['?', ''],
    ['*', '+'],
  ][Number(part.max > 1)][Math.min(1, part.min)];
  if (part.kind === 'sequence') return `(${all(part.parts)})${occurs}`;
  if (part.kind === 'choice') return `(${part.branches.map(({ parts }) => all(parts)).join(' | ')})${occurs}`;
  const marks = `${occurs}${part.nillable ? '~' : ''}${part.isSecret ? '!' : ''}`;
  return `${part.isAttribute ? '@' : ''}${part.name}${marks}: ${outlineShape(part.shape, above)}`;
}

export function outlineShape(shape, above = []) {
  if (shape.kind === 'constant') return shape.isLiteral ? shape.text : `"${shape.text}"`;
  if (shape.kind === 'unfillable') return 'unfillable';
  if (shape.kind === 'value') return shape.options ? `[${shape.options.map(({ value }) => value)}]` : shape.type;
  if (shape.kind === 'variants') return shape.variants.map((each) => outlineShape(each.shape, above)).join(' | ');
  if (above.includes(shape.identity)) return 'again';
  const parts = shape.parts().map((part) => outline(part, [...above, shape.identity]));
  return `{${[...parts, ...(shape.text ? [outlineShape(shape.text)] : [])].join(', ')}}`;
}
