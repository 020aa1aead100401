import { badParameter, SinkError } from '#shared/base/result/errors.ts';
import { normaliseLineBreaks } from '#shared/base/text/characters.ts';
import { decodeDocument } from '#shared/base/text/charset.ts';
import { MalformedError } from '#shared/base/text/position.ts';
import type { Filling } from '#shared/content/document/document.ts';
import { requireLegalCharacters } from '#shared/content/post/legal-characters.ts';
import type { FieldValue, Upload } from '#shared/content/post/posted-form.ts';
import type { Operation } from '../submission/submission.ts';
import type { PostBudget } from './post-budget.ts';
import type { UriReader } from './uri-reader.ts';

/** What an operation writes: its values read, split and counted. None means that it is skipped. */
export async function fillingsOf(operation: Operation, reader: UriReader, budget: PostBudget): Promise<Filling[]> {
  const { action, values, separator, valueEncoding, setsAll, typed } = operation;
  const fillings: Filling[] = [];
  for (const row of operation.rows ?? []) {
    budget.takeValue();
    fillings.push({ value: '', cells: await cellsOf(row, operation, reader), typed });
  }
  for (const value of action === 'set' && !setsAll ? values.slice(-1) : values) {
    const whole = await readValue(value, operation, reader);
    const isBinary = typeof value !== 'string' && valueEncoding === 'base64';
    for (const piece of separator === undefined || isBinary ? [whole.value] : split(whole.value, separator)) {
      if (piece === '' && action !== 'set' && !isBinary) continue;
      budget.takeValue();
      fillings.push({ value: piece, filename: whole.filename, contentType: whole.contentType, typed });
    }
  }
  return fillings;
}

async function cellsOf(
  row: ReadonlyMap<string, readonly FieldValue[]>,
  operation: Operation,
  reader: UriReader,
): Promise<Map<string, string>> {
  const cells = new Map<string, string>();
  for (const [name, values] of row) {
    const read = await Promise.all(
      values.map((value) => readValue(value, { ...operation, valueType: 'text' }, reader)),
    );
    const joined = (part: 'value' | 'filename' | 'contentType'): string =>
      read.map((each) => each[part] ?? '').join(', ');
    cells
      .set(`${name}.filename`, joined('filename'))
      .set(`${name}.contentType`, joined('contentType'))
      .set(name, joined('value'));
  }
  return cells;
}

/** Each character of `separators` separates. It yields as it goes, so that a limit stops it early. */
function* split(text: string, separators: string): Generator<string> {
  const separating = new Set(separators);
  let start = 0;
  let end = 0;
  for (const character of text) {
    if (separating.has(character)) {
      yield text.slice(start, end).trim();
      start = end + character.length;
    }
    end += character.length;
  }
  yield text.slice(start).trim();
}

async function readValue(value: FieldValue, operation: Operation, reader: UriReader): Promise<Filling> {
  const { field, valueType, valueEncoding, pinned } = operation;
  if (typeof value === 'string') {
    if (valueType === 'text') return { value };
    return {
      value: value.trim() === '' ? '' : legal(field, await reader.text(value, pinned, `The value of ${field}`)),
    };
  }
  if (valueType === 'uri') throw badParameter(`${field} must be a URI, not a file.`);
  const text = valueEncoding === 'text' ? legal(field, textOf(value, field)) : value.bytes.toString('base64');
  return { value: text, filename: value.filename, contentType: value.contentType };
}

function textOf(upload: Upload, field: string): string {
  try {
    return normaliseLineBreaks(decodeDocument(upload));
  } catch (error) {
    throw error instanceof MalformedError
      ? new SinkError('bad_form', `The file in ${field} is not text, at ${error.describe()}`)
      : error;
  }
}

function legal(name: string, value: string): string {
  requireLegalCharacters([{ name, value }]);
  return value;
}
