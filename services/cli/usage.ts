import { quote, unknownName } from '#shared/base/text/wording.ts';
import type { NamedForm } from '#shared/features/named-form/named-form.ts';
import type { Config } from '#shared/project/config.ts';

/** A command was called in a way that cannot work. */
export class UsageError extends Error {}

/** What a command made could not be written. */
export class OutputError extends Error {}

export interface ConfigOption {
  readonly config: string;
}

export function parseAssignments(words: readonly string[]): [name: string, value: string][] {
  return words.map((word) => {
    const equals = word.indexOf('=');
    if (equals < 1) throw new UsageError(`Expected name=value, not ${quote(word)}.`);
    return [word.slice(0, equals), word.slice(equals + 1)];
  });
}

export function count(amount: number, noun: string): string {
  return `${amount} ${noun}${amount === 1 ? '' : 's'}`;
}

export function requireForm({ forms }: Config, name: string): NamedForm {
  const form = forms.get(name);
  if (form === undefined) throw new UsageError(unknownName('form', name, forms.keys()));
  return form;
}
