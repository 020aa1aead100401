import { withoutBytes } from '#shared/content/post/posted-form.ts';
import { parseCell, rowsAmong } from '#shared/content/validation/rows.ts';
import { rulesOf, takesSeveral } from '#shared/content/validation/rules.ts';
import type { Form } from '../form/form.ts';
import type { Draft } from './draft.ts';

/** In the shape of a JSON post. A file is told by its name, type and size. */
export function fieldsAsJson({ rules }: Form, draft: Draft): object {
  const values = new Map<string, unknown>();
  for (const { name, value } of draft.fields) {
    const format = rulesOf(rules, name)?.format;
    const shown = withoutBytes(value);
    const isList = format !== undefined && (takesSeveral(format) || values.has(name));
    if (format) values.set(name, isList ? [values.get(name) ?? [], shown === '' ? [] : shown].flat() : shown);
  }
  const cellsOf = (group: string, row: string): object =>
    Object.fromEntries(
      [...values].flatMap(([name, value]) => {
        const cell = parseCell(name);
        return cell?.group === group && cell.row === row ? [[cell.member, value]] : [];
      }),
    );
  return Object.fromEntries(
    [...rules.keys()].flatMap((name) => {
      const rows = rowsAmong(values.keys(), name).map((row) => cellsOf(name, row));
      if (rows.length > 0) return [[name, rows]];
      return values.has(name) ? [[name, values.get(name)]] : [];
    }),
  );
}
