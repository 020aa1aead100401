import { unknownName } from '#shared/base/text/wording.ts';
import type { PostedForm } from '#shared/content/post/posted-form.ts';
import type { Form } from '#shared/features/form/form.ts';
import { type ReviewRow, walk } from '../preview/walk.ts';
import type { Case } from './schema.ts';

/** What differs from a case's `pages` and `review`. */
export function comparePages(example: Case, form: Form, posted: PostedForm, language: string): string[] {
  if (example.pages === undefined && example.review === undefined) return [];
  const { pages, review } = walk(form, posted, language);
  const titles = pages.map(({ title }) => title);
  const found = example.pages ? mismatch('pages', titles, example.pages) : [];
  if (example.review && !form.settings.review) return [...found, 'review: the form has no review'];
  return [...found, ...Object.entries(example.review ?? {}).flatMap(([key, lines]) => compareRow(key, lines, review))];
}

/** `key` is a label, or a field's name. */
function compareRow(key: string, expected: readonly string[], review: readonly ReviewRow[]): string[] {
  const labelled = review.filter(({ label }) => label === key);
  const names = labelled.map(({ name }) => name);
  if (names.length > 1) return [`review.${key}: several fields have this label, so give a name: ${names.join(', ')}`];
  const row = labelled[0] ?? review.find(({ name }) => name === key);
  const labels = review.map(({ label }) => label);
  if (row === undefined) return [`review.${key}: ${unknownName('label in the review', key, labels)}`];
  return mismatch(`review.${key}`, row.lines, expected);
}

function mismatch(path: string, actual: readonly string[], expected: readonly string[]): string[] {
  const [got, wanted] = [actual, expected].map((texts) => JSON.stringify(texts));
  return got === wanted ? [] : [`${path}: expected ${wanted}, got ${got}`];
}
