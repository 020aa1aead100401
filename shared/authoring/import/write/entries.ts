import { extension } from 'mime-types';
import { cellName } from '#shared/content/validation/rows.ts';
import { type FieldRules, membersOf } from '#shared/content/validation/rules.ts';
import { type Condition, type Field, isCheckbox } from '../plan/outline.ts';
import { sampleFor } from '../plan/samples.ts';
import type { Content } from './yaml.ts';

export interface Entries {
  readonly values: Map<string, Content>;
  /** The fields for which no valid value was found. */
  readonly unknown: string[];
}

/** What a visitor might enter: in the fields that `wants`, and in those that are then required. */
export function sampleEntries(
  fields: readonly Field[],
  rules: readonly FieldRules[],
  wants: (field: Field) => boolean,
): Entries {
  const entries: Entries = { values: new Map(), unknown: [] };
  fill(fields, rules, wants, (name) => name, entries);
  return entries;
}

function fill(
  fields: readonly Field[],
  rules: readonly FieldRules[],
  wants: (field: Field) => boolean,
  postedName: (name: string) => string,
  entries: Entries,
): void {
  const byName = new Map(rules.map((each) => [each.name, each]));
  for (const field of toBeFilled(fields, wants)) {
    const { input, name } = field;
    const own = byName.get(name);
    if (input.kind === 'group') {
      // A row with nothing in it is no row.
      const isFilled = input.cells.some((cell) => cell.required === true && cell.visible === undefined);
      const wantsCell = (cell: Field): boolean => wants(cell) || (!isFilled && cell === input.cells[0]);
      for (let row = 0; row < Math.max(1, input.min); row += 1)
        fill(
          input.cells,
          membersOf(own),
          wantsCell,
          (member) => cellName({ group: name, row: String(row), member }),
          entries,
        );
      continue;
    }
    const value = own && valueFor(field, own);
    entries.values.set(postedName(name), value ?? '?');
    if (value === undefined) entries.unknown.push(name);
  }
}

/** Each question gets its first answer. */
function toBeFilled(fields: readonly Field[], wants: (field: Field) => boolean): Field[] {
  const filled = new Set<Field>();
  const holds = (condition: Condition | boolean): boolean => {
    if (typeof condition === 'boolean') return condition;
    if (condition.kind === 'begun') return condition.fields.some((field) => filled.has(field));
    const { question, value } = condition;
    return (
      filled.has(question) && question.input.kind === 'question' && question.input.alternatives[0]?.value === value
    );
  };
  for (let size = -1; size !== filled.size; ) {
    size = filled.size;
    for (const field of fields)
      if (holds(field.visible ?? true) && (wants(field) || holds(field.required))) filled.add(field);
  }
  return fields.filter((field) => filled.has(field));
}

function valueFor(field: Field, rules: FieldRules): Content {
  const { input } = field;
  if (input.kind === 'question') return input.alternatives[0]?.value;
  if (input.kind !== 'value' || isCheckbox(field)) return 'true';
  if (rules.format.kind !== 'file') return sampleFor(rules, input.value);
  const [accepted = 'text/plain'] = rules.format.accept ?? [];
  const contentType = accepted.replace('image/*', 'image/png').replace('*', 'example');
  return { filename: `example.${extension(contentType) || 'bin'}`, contentType, content: 'Example' };
}
