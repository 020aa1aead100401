import type { FieldError } from '#shared/base/result/errors.ts';
import { findField } from '#shared/content/description/description.ts';
import type { PostedForm } from '#shared/content/post/posted-form.ts';
import { answerInWords } from '#shared/features/form/answers.ts';
import { describeForm } from '#shared/features/form/describe.ts';
import { checkEntries, entriesOf } from '#shared/features/form/entries.ts';
import type { Form } from '#shared/features/form/form.ts';
import { inLanguage } from '#shared/features/form/in-language.ts';
import { errorsOn, type ShownPage, shownPages } from '#shared/features/form/progress.ts';

export interface MetPage extends ShownPage {
  readonly title: string;
}

export interface ReviewRow {
  readonly name: string;
  readonly label: string;
  readonly lines: readonly string[];
}

/** The pages that a post's fields lead through, and the review at their end. */
export function walk(declared: Form, posted: PostedForm, language: string): { pages: MetPage[]; review: ReviewRow[] } {
  const form = inLanguage(declared, language);
  const { fields, texts, pages: described } = describeForm(form, language);
  const entries = entriesOf(form, posted);
  const check = checkEntries(form, entries);
  const pages = shownPages(form, check).map((page) => ({
    ...page,
    title: described?.[page.number - 1]?.title ?? `Page ${page.number}`,
  }));
  const rowOf = (name: string): ReviewRow[] => {
    const field = findField(fields, name);
    if (field === undefined || field.hidden || !check.isVisible(name)) return [];
    const lines = answerInWords(field, { entries, check, texts });
    return [{ name, label: field.label, lines: lines.length > 0 ? lines : [texts.notAnswered] }];
  };
  return { pages, review: pages.flatMap(({ names }) => names.flatMap(rowOf)) };
}

/** A line for each page that has any of the errors. */
export function placeErrors(pages: readonly MetPage[], errors: readonly FieldError[] = []): string[] {
  return pages.flatMap((page) => {
    const fields = new Set(errorsOn(page, errors).map(({ field }) => field));
    return fields.size > 0 ? `Refused on page ${page.number}, ${page.title}: ${[...fields].join(', ')}` : [];
  });
}
