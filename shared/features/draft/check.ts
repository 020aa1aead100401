import { type FieldError, SinkError } from '#shared/base/result/errors.ts';
import type { PostedForm } from '#shared/content/post/posted-form.ts';
import type { User } from '#shared/io/identity/user.ts';
import type { Form } from '../form/form.ts';
import { validateForm } from '../form/validate-form.ts';
import { asPosted, type Draft, isSubmitted } from './draft.ts';

/** What the form's rules say now, and what the last submit said of fields that have not changed since. */
export function errorsOf(form: Form, draft: Draft, user: User | undefined): FieldError[] {
  if (isSubmitted(draft)) return [];
  const own = brokenRules(form, asPosted(draft), draft.language, user);
  const told = draft.result?.errors?.filter(({ field }) => !own.some((error) => error.field === field)) ?? [];
  return [...own, ...told];
}

function brokenRules(form: Form, posted: PostedForm, language: string, user: User | undefined): readonly FieldError[] {
  try {
    validateForm(form, posted, language, user);
    return [];
  } catch (error) {
    if (error instanceof SinkError && error.details.errors) return error.details.errors;
    throw error;
  }
}
