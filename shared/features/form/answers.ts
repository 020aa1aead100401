import { type FieldDescription, findField } from '#shared/content/description/description.ts';
import type { PageTexts } from '#shared/content/language/catalogue.ts';
import type { FieldFacts } from '#shared/content/validation/condition.ts';
import { cellName } from '#shared/content/validation/rows.ts';
import type { Entries } from './entries.ts';

export const MASK = '••••••••';

export interface Answers {
  readonly entries: Entries;
  readonly check: FieldFacts & { rowsOf(group: string): Iterable<string> };
  readonly texts: PageTexts;
}

/** A field's answer as the visitor gave it, a text for each value or row. None if it is empty. */
export function answerInWords(field: FieldDescription, answers: Answers): string[] {
  const { entries, check, texts } = answers;
  const { name, format } = field.rules;
  if (!check.isVisible(name)) return [];
  if (format.kind === 'group') return Array.from(check.rowsOf(name), (row) => rowInWords(field, row, answers));
  if (format.kind === 'checkbox') return [check.valuesOf(name).includes('true') ? texts.yes : texts.no];
  if (format.kind === 'choice')
    return check.valuesOf(name).map((value) => field.options?.find((option) => option.value === value)?.label ?? value);
  const unit = (format.kind === 'number' && format.unit) || '';
  return (entries.get(name) ?? []).flatMap((entry) => {
    if (typeof entry !== 'string') return entry.filename;
    const text = entry.trim();
    if (text === '') return [];
    if (isPassword(field)) return MASK;
    if (format.kind === 'dateTime') return text.replace(/(?<=\d)T(?=\d)/, ' ');
    return unit === '' || text.includes(unit) ? text : `${text} ${unit}`;
  });
}

function rowInWords(group: FieldDescription, row: string, answers: Answers): string {
  const cells = (group.fields ?? []).flatMap(({ rules: { name: member }, hidden }) => {
    const cell = hidden ? undefined : findField([group], cellName({ group: group.rules.name, row, member }));
    const words = cell ? answerInWords(cell, answers).join(', ') : '';
    if (cell === undefined || words === '') return [];
    return group.fields?.length === 1 ? words : `${cell.label}: ${words}`;
  });
  return cells.join('\n');
}

export function isPassword({ autocomplete }: FieldDescription): boolean {
  return autocomplete?.endsWith('-password') ?? false;
}
