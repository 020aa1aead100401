import { requireLegalCharacters } from '#shared/content/post/legal-characters.ts';
import type { PostedField } from '#shared/content/post/posted-form.ts';
import { interpret } from '#shared/sending/ddc/interpret.ts';
import { isParameter, Parameters } from '#shared/sending/ddc/parameters.ts';
import type { Submission } from '#shared/sending/submission/submission.ts';
/** For a preview. Whoever may ask for one could sign the form, with every value pinned. */
export function interpretAsAuthor(fields: readonly PostedField[]): Submission {
  const parameters = new Parameters(fields);
  requireLegalCharacters(fields.filter(({ name }) => isParameter(name)));
  return interpret(parameters, new Set(parameters.names()));
}
