import { SinkError } from '#shared/base/result/errors.ts';
import { normaliseLineBreaks } from '#shared/base/text/characters.ts';
import type { DocumentNode } from '#shared/content/document/document.ts';
import { dateTimeFromOData, fromOData } from '#shared/content/document/odata-moment.ts';
import { parseCommonDate } from '#shared/content/profile/default-date.ts';
import { contextOf } from '#shared/content/profile/profile.ts';
import { cellName } from '#shared/content/validation/rows.ts';
import type { FieldFormat, FieldRules } from '#shared/content/validation/rules.ts';
import { rulesOf } from '#shared/content/validation/rules.ts';
import type { Visitor } from '#shared/io/identity/visitor.ts';
import { expandUrl, referencesOfUrl, unfitReferences } from '#shared/io/target/url-template.ts';
import type { Entries } from '../form/entries.ts';
import { asTyped, checkEntries } from '../form/entries.ts';
import type { Form } from '../form/form.ts';
import { Scope } from '../form/scope.ts';
import { type OptionNeeds, withListedOptions } from '../options/listed-options.ts';
import { sourcesOf } from '../options/option-sources.ts';
import type { Prefill } from './prefill.ts';
import { readCurrent, sealVersion } from './record.ts';

/** What an edit form opens with. */
export interface OpenedRecord {
  /** The record's values as a visitor would type them, by field or cell. A group has the indexes of its rows. */
  readonly values: ReadonlyMap<string, readonly string[]>;
  /** For the page to carry. */
  readonly token: string;
  readonly url: URL;
}

/** `entries` hold the hidden fields that name the record. */
export async function openRecord(
  form: Form,
  prefill: Prefill,
  entries: Entries,
  needs: OptionNeeds,
  visitor: Visitor,
): Promise<OpenedRecord> {
  const naming = referencesOfUrl(prefill.url);
  // A long form comes without its options, and no value is a valid choice until they are read.
  const lacksOptions = form.listed === undefined && sourcesOf(form.settings).some(([name]) => naming.includes(name));
  const listed = lacksOptions ? await withListedOptions(form, needs, visitor) : form;
  const check = checkEntries(listed, entries);
  const { textOf } = new Scope(listed, check, visitor.user);
  const isNamed = !naming.some((name) => check.problemOf(name)) && unfitReferences(prefill.url, textOf).length === 0;
  const url = isNamed ? expandUrl(prefill.target.settings, prefill.url, textOf) : undefined;
  const record = url && (await readCurrent(prefill, url, needs, visitor));
  if (url === undefined || record === undefined) throw new SinkError('not_found', 'There is no such record.');
  const values = valuesIn(contextOf(prefill.profile, record.document), prefill, form);
  return { values, url, token: sealVersion(record.version, form.name, url, needs.keyring) };
}

function valuesIn(record: DocumentNode, { sources }: Prefill, { rules }: Form): Map<string, string[]> {
  const values = new Map<string, string[]>();
  const fill = (name: string, nodes: readonly DocumentNode[]): void => {
    const texts = nodes.flatMap((node) => node.values()).map((node) => node.text() ?? '');
    values.set(
      name,
      texts.map((text) => asStoredIn(text, rulesOf(rules, name))),
    );
  };
  for (const [field, { selector, cells }] of sources) {
    const nodes = record.select(selector);
    if (cells === undefined) {
      fill(field, nodes);
      continue;
    }
    const rows = nodes.flatMap((node) => node.values());
    values.set(
      field,
      rows.map((_, row) => String(row)),
    );
    for (const [row, node] of rows.entries())
      for (const [member, cell] of cells) fill(cellName({ group: field, row: String(row), member }), node.select(cell));
  }
  return values;
}

/** A target's value as a visitor would type it into the field. */
function asStoredIn(stored: string, rules: FieldRules | undefined): string {
  const text = normaliseLineBreaks(stored);
  const format = rules?.format;
  if (format === undefined || format.kind === 'text') return text;
  return asTyped(canonical(text.trim(), format), rules);
}

function canonical(text: string, format: FieldFormat): string {
  // The day as the target wrote it, which its time zone could move.
  if (format.kind === 'date') return /^\d{4}-\d\d-\d\d/.exec(text)?.[0] ?? parseCommonDate(text)?.slice(0, 10) ?? text;
  if (format.kind === 'dateTime') return dateTimeFromOData(text, format.timeZone);
  return format.kind === 'time' ? fromOData(text) : text;
}
