import type { Field } from '../plan/outline.ts';
import type { Page } from '../plan/pages.ts';
import { conditionText } from './references.ts';
import type { Content } from './yaml.ts';

export function pagesContent(pages: readonly Page[]): Content {
  return pages.map(({ title, branches, sections }) => ({
    title,
    when: branches.map((branch) => conditionText(branch)).join(' || ') || undefined,
    fields: sections.flatMap(({ heading, fields }): Content[] => {
      const names = fields.map(({ name }) => name);
      return heading === undefined ? names : [{ section: heading, fields: names }];
    }),
  }));
}

/** In the order of the pages, and without a condition that their page has. */
export function fieldsOnPages(pages: readonly Page[]): Field[] {
  return pages.flatMap(({ branches, sections }) =>
    sections
      .flatMap(({ fields }) => fields)
      .map((field) =>
        branches.length === 1 && field.visible === branches[0] ? { ...field, visible: undefined } : field,
      ),
  );
}
