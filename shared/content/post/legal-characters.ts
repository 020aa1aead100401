import { type FieldError, validationFailed } from '#shared/base/result/errors.ts';
import { forbiddenCharacter } from '#shared/base/text/characters.ts';
import type { FieldValue, PostedField } from './posted-form.ts';

/** Refuses the fields that hold a character which no XML document can, all together. */
export function requireLegalCharacters(fields: readonly PostedField[]): void {
  const errors = new Map<string, FieldError>();
  for (const { name, value } of fields) {
    const character = forbiddenIn(value);
    if (character === undefined || errors.has(name)) continue;
    errors.set(name, { field: name, code: 'character', message: `The character ${character} is not allowed.` });
  }
  if (errors.size > 0) throw validationFailed([...errors.values()]);
}

export function forbiddenIn(value: FieldValue): string | undefined {
  return forbiddenCharacter(typeof value === 'string' ? value : value.filename);
}
