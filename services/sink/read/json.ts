import { SinkError } from '#shared/base/result/errors.ts';
import type { Limits } from '#shared/base/settings/limits.ts';
import { normaliseLineBreaks } from '#shared/base/text/characters.ts';
import { decodeDocument, type EncodedText } from '#shared/base/text/charset.ts';
import { JsonNumber } from '#shared/base/text/json-number.ts';
import { MalformedError } from '#shared/base/text/position.ts';
import { NodeBudget } from '#shared/content/document/budget.ts';
import { type JsonValue, parseJson } from '#shared/content/document/json/parse.ts';
import type { PostedField, PostedForm } from '#shared/content/post/posted-form.ts';
import { cellName } from '#shared/content/validation/rows.ts';
import { requireFieldSize, requireRoomForField } from './part.ts';

/** A JSON object as a form: an array is a repeated field or a group's rows, and null an absent field. */
export function readJsonForm(
  body: EncodedText,
  limits: Limits,
  { nullIsEmpty, listsReplace }: { readonly nullIsEmpty?: boolean; readonly listsReplace?: boolean },
): PostedForm {
  const fields: PostedField[] = [];
  const unreadable: PostedForm['unreadable'][number][] = [];
  const members = [...parseObject(body, limits)];
  if (listsReplace) for (const [name, member] of members) if (Array.isArray(member)) fields.push({ name, value: '' });
  for (const [name, member] of members.flatMap(cellsOf)) {
    for (const value of Array.isArray(member) ? member : [member]) {
      requireRoomForField(fields.length + unreadable.length, limits);
      if (value instanceof Map || Array.isArray(value)) {
        unreadable.push({ name, cause: 'must be text, a number, true or false, or a list of those' });
      } else if (value !== null || nullIsEmpty) {
        const text = value instanceof JsonNumber ? value.digits : String(value ?? '');
        requireFieldSize({ name: Buffer.from(name), bytes: Buffer.from(text) }, limits);
        fields.push({
          name,
          value: normaliseLineBreaks(text),
          writtenAs: value instanceof JsonNumber ? 'number' : 'text',
        });
      }
    }
  }
  return { fields, unreadable };
}

function cellsOf([group, rows]: readonly [string, JsonValue]): (readonly [string, JsonValue])[] {
  if (!Array.isArray(rows) || rows.length === 0 || !rows.every((row) => row instanceof Map)) return [[group, rows]];
  return rows.flatMap((cells, row) =>
    Array.from(cells, ([member, value]) => [cellName({ group, row: String(row), member }), value] as const),
  );
}

function parseObject(body: EncodedText, limits: Limits): Map<string, JsonValue> {
  try {
    const value = parseJson(decodeDocument(body), new NodeBudget(limits));
    if (value instanceof Map) return value;
  } catch (error) {
    throw error instanceof MalformedError
      ? new SinkError('bad_form', `The JSON is ill-formed at ${error.describe()}`)
      : error;
  }
  throw new SinkError('bad_form', 'The JSON must be an object with a member for each field.');
}
