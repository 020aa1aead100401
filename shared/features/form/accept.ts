import type { PostedForm } from '#shared/content/post/posted-form.ts';
import type { Occasion } from '../script/api/call.ts';
import { applyScripts } from '../script/form-scripts.ts';
import type { NamedForm } from './form.ts';
import type { Scope } from './scope.ts';
import { validateForm } from './validate-form.ts';

/** A post's values, once they have passed the form's rules and scripts. */
export async function acceptPost(
  form: NamedForm,
  posted: PostedForm,
  language: string,
  { runtime, visitor }: Occasion,
): Promise<Scope> {
  return applyScripts(validateForm(form, posted, language, visitor.user), { runtime, visitor, language });
}
