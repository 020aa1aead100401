import type { FieldError } from '#shared/base/result/errors.ts';
import { namesIn, ownerOf } from '#shared/content/description/pages.ts';
import { type FieldFacts, holds } from '#shared/content/validation/condition.ts';
import type { Form } from './form.ts';
import { pagesOf } from './pages.ts';

export interface ShownPage {
  /** Among all of the form's pages, from 1. */
  readonly number: number;
  readonly names: readonly string[];
}

/** The pages that a visitor meets with these answers. */
export function shownPages({ settings }: Form, answers: FieldFacts): ShownPage[] {
  return pagesOf(settings).flatMap(({ when = true, fields }, index) =>
    holds(when, answers) ? { number: index + 1, names: namesIn(fields) } : [],
  );
}

export function errorsOn({ names }: ShownPage, errors: readonly FieldError[]): FieldError[] {
  return errors.filter(({ field }) => names.includes(ownerOf(field)));
}
