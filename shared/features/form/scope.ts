import { SinkError } from '#shared/base/result/errors.ts';
import type { BodyValues } from '#shared/content/body/body.ts';
import type { FieldValue, Upload } from '#shared/content/post/posted-form.ts';
import type { Item } from '#shared/content/profile/provider.ts';
import { type FormCheck, textsOf } from '#shared/content/validation/form-check.ts';
import { cellName, parseCell } from '#shared/content/validation/rows.ts';
import type { FieldFormat } from '#shared/content/validation/rules.ts';
import { membersOf, rulesOf } from '#shared/content/validation/rules.ts';
import { requireClaim, USER, type User } from '#shared/io/identity/user.ts';
import type { Form } from './form.ts';

export interface Row {
  readonly cells: ReadonlyMap<string, readonly FieldValue[]>;
  /** Whether columns may be missing, as after a join with an empty side. */
  readonly sparse?: boolean;
  /** Where it is in a repeating group, so that an error can name its field. */
  readonly place?: { readonly group: string; readonly row: string };
}

/** What a step gave. */
export interface Output {
  readonly rows: readonly Row[];
  /** The rows that it found or changed. */
  readonly count: number;
}

/** What `scan.filename` or `scan.contentType` asks of the file field `scan`. */
export interface FileFact {
  readonly file: string;
  readonly part: 'filename' | 'contentType';
}

export function fileFactOf(name: string): FileFact | undefined {
  const part = (['filename', 'contentType'] as const).find((each) => name.endsWith(`.${each}`));
  return part && { file: name.slice(0, -part.length - 1), part };
}

export function rowOf(item: Item): Row {
  return { cells: new Map(Object.entries(item).map(([name, value]) => [name, [value ?? []].flat()])) };
}

/** What a form's references stand for: its fields, computed values, `user.<claim>`, `item.<name>`, and earlier steps' results. */
export class Scope implements BodyValues {
  readonly form: Form;
  readonly #check: FormCheck<Upload>;
  readonly #user: User | undefined;
  readonly #outputs: ReadonlyMap<string, Output>;
  readonly #values: ReadonlyMap<string, readonly string[]>;

  constructor(
    form: Form,
    check: FormCheck<Upload>,
    user?: User,
    outputs: ReadonlyMap<string, Output> = new Map(),
    values: ReadonlyMap<string, readonly string[]> = new Map(),
  ) {
    this.form = form;
    this.#check = check;
    this.#user = user;
    this.#outputs = outputs;
    this.#values = values;
  }

  with(name: string, output: Output): Scope {
    return new Scope(this.form, this.#check, this.#user, new Map(this.#outputs).set(name, output), this.#values);
  }

  /** With what scripts have computed or set. */
  withValues(values: readonly (readonly [string, string | readonly string[]])[]): Scope {
    const added = values.map(([name, value]) => [name, [value].flat()] as const);
    return new Scope(this.form, this.#check, this.#user, this.#outputs, new Map([...this.#values, ...added]));
  }

  /** What `withValues` has given it. */
  get givenValues(): ReadonlyMap<string, readonly string[]> {
    return this.#values;
  }

  /** For a cell, with its row as the item. */
  atCell(name: string): Scope {
    const cell = parseCell(name);
    const row = cell && this.rowsOf(cell.group)?.find(({ place }) => place?.row === cell.row);
    return row ? this.withItem(row) : this;
  }

  fieldNames(): readonly string[] {
    return this.#check.names();
  }

  knows(name: string): boolean {
    const isOwn = rulesOf(this.form.rules, name) !== undefined || Object.hasOwn(this.form.settings.computed, name);
    return (
      isOwn ||
      this.#values.has(name) ||
      this.#fileFact(name) !== undefined ||
      name.startsWith(USER) ||
      this.#outputs.has(name.replace(/\..*/s, ''))
    );
  }

  withItem(row: Row): Scope {
    return this.with('item', { rows: [row], count: 1 });
  }

  entriesOf(name: string): readonly FieldValue[] {
    const set = this.#values.get(name);
    if (set) return set;
    if (rulesOf(this.form.rules, name)) return this.#check.entriesOf(name);
    const fact = this.#fileFact(name);
    if (fact) return this.entriesOf(fact.file).flatMap((entry) => (typeof entry === 'string' ? [] : entry[fact.part]));
    if (name.startsWith(USER)) return requireClaim(this.#user, name);
    const [source = '', column] = name.split(/\.(.*)/s);
    const { rows = [], count = 0 } = this.#outputs.get(source) ?? {};
    if (column === undefined) return count === 0 ? [] : [String(count)];
    const cell = rows[0]?.cells.get(column);
    // A misspelt SQL column, or a reply that could not be read. Neither may pass for an empty value.
    if (rows[0] && !rows[0].sparse && cell === undefined)
      throw new SinkError('unknown_attribute', `${source} gave no ${column}.`);
    return cell ?? [];
  }

  valuesOf(name: string): string[] {
    return textsOf(this.entriesOf(name));
  }

  readonly textOf = (name: string): string => this.valuesOf(name).at(-1) ?? '';

  isVisible(name: string): boolean {
    return this.#check.isVisible(name);
  }

  /** Of a repeating group or a step. Undefined for any other name. */
  rowsOf(group: string): readonly Row[] | undefined {
    const rules = this.form.rules.get(group);
    if (rules?.format.kind !== 'group') return this.#outputs.get(group)?.rows;
    return Array.from(this.#check.rowsOf(group), (row) => ({
      place: { group, row },
      cells: new Map(
        membersOf(rules).map(({ name }) => [name, this.entriesOf(cellName({ group, row, member: name }))]),
      ),
    }));
  }

  eachRow(name: string): Scope[] {
    return (this.rowsOf(name) ?? []).map((row) => this.withItem(row));
  }

  /** The row that is `item`, if it is one of a repeating group. */
  get place(): Row['place'] {
    return this.#outputs.get('item')?.rows[0]?.place;
  }

  formatOf(name: string): FieldFormat | undefined {
    return rulesOf(this.form.rules, this.#cellOf(name) ?? name)?.format;
  }

  /** The posted field behind a reference, if there is one. */
  fieldOf(name: string): string | undefined {
    const field = this.#fileFact(name)?.file ?? name;
    return this.#cellOf(field) ?? (rulesOf(this.form.rules, field) && field);
  }

  #fileFact(name: string): FileFact | undefined {
    const fact = fileFactOf(name);
    return fact && !this.form.rules.has(name) && this.formatOf(fact.file)?.kind === 'file' ? fact : undefined;
  }

  #cellOf(name: string): string | undefined {
    const place = name.startsWith('item.') ? this.place : undefined;
    return place && cellName({ ...place, member: name.slice('item.'.length) });
  }
}
