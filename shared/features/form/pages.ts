import type { Report } from '#shared/base/settings/report.ts';
import { unknownName } from '#shared/base/text/wording.ts';
import { type Block, namesIn } from '#shared/content/description/pages.ts';
import type { Translatable } from '#shared/content/language/languages.ts';
import { fieldsIn } from '#shared/content/validation/condition-tree.ts';
import type { FieldRules } from '#shared/content/validation/rules.ts';
import type { PageSettings } from './page-schema.ts';
import type { FormSettings } from './schema.ts';

/** Whether the form is filled in over several requests, so that its progress is stored. */
export function isLong({ pages = [], review, drafts, confirmation }: FormSettings): boolean {
  return pages.length > 1 || review || drafts !== undefined || confirmation !== undefined;
}

/** A form that names no pages has one, with all its fields. */
export function pagesOf({ pages, fields }: FormSettings): readonly PageSettings[] {
  return (
    pages ?? [{ fields: Object.entries(fields).flatMap(([name, { hidden }]) => (hidden ? [] : { names: [name] })) }]
  );
}

/** Checks the pages, and gives the rules in which a page's `when` is part of its fields' `visible`. */
export function withPages(
  { pages, fields }: FormSettings,
  rules: ReadonlyMap<string, FieldRules>,
  report: Report,
): ReadonlyMap<string, FieldRules> {
  if (pages === undefined) return rules;
  const paged = new Map(rules);
  const placed = new Set<string>();
  for (const [index, { when, fields: blocks }] of pages.entries()) {
    for (const name of fieldsIn(when ?? true))
      if (rules.has(name) && !placed.has(name) && !fields[name]?.hidden)
        report(['pages', index, 'when'], `${name} must be on an earlier page, or hidden.`);
    for (const name of namesIn(blocks)) {
      const own = rules.get(name);
      if (own === undefined) report(['pages', index, 'fields'], unknownName('field', name, rules.keys()));
      else if (placed.has(name)) report(['pages', index, 'fields'], `${name} is on a page already.`);
      else if (when !== undefined)
        paged.set(name, {
          ...own,
          visible: own.visible === true ? when : { kind: '&&', left: when, right: own.visible },
        });
      placed.add(name);
    }
  }
  for (const [name, { hidden, visible }] of Object.entries(fields))
    if (!placed.has(name) && !hidden && visible !== false) report(['fields', name], 'This field is on no page.');
  return paged;
}

export function textsOfPages({ pages = [], confirmation }: FormSettings): (Translatable | undefined)[] {
  const inBlocks = (blocks: readonly Block<Translatable>[]): Translatable[] =>
    blocks.flatMap((block) => {
      if ('paragraph' in block) return block.paragraph;
      return 'section' in block ? [block.section, ...inBlocks(block.blocks)] : [];
    });
  return [
    ...pages.flatMap(({ title, description, fields }) => [title, description, ...inBlocks(fields)]),
    confirmation?.title,
    confirmation?.text,
    ...Object.values(confirmation?.values ?? {}),
  ];
}
