import type { Upload } from '#shared/content/post/posted-form.ts';
import type { Answers } from './answers.ts';
import { answerInWords } from './answers.ts';
import { describeForm } from './describe.ts';
import type { Scope } from './scope.ts';

/** A field's answer, for those who run the form. */
export interface LabelledAnswer {
  readonly name: string;
  readonly label: string;
  /** A text for each value, file or row. None if it is empty. */
  readonly words: readonly string[];
}

/** Of the visible fields, in the form's own language. Numbers and dates are as they are sent, however they were typed. */
export function labelledAnswers(scope: Scope): LabelledAnswer[] {
  const { fields, texts } = describeForm(scope.form, scope.form.settings.language);
  const answers: Answers = {
    entries: new Map(scope.fieldNames().map((name) => [name, scope.entriesOf(name)])),
    check: {
      isVisible: (name) => scope.isVisible(name),
      valuesOf: (name) => scope.valuesOf(name),
      rowsOf: (group) => scope.rowsOf(group)?.flatMap(({ place }) => place?.row ?? []) ?? [],
    },
    texts,
  };
  return fields
    .filter(({ rules }) => scope.isVisible(rules.name))
    .map((field) => ({ name: field.rules.name, label: field.label, words: answerInWords(field, answers) }));
}

/** The files of the visible fields and cells, in the form's order. */
export function uploadsOf(scope: Scope): (Upload & { readonly field: string })[] {
  return scope
    .fieldNames()
    .flatMap((field) =>
      scope.entriesOf(field).flatMap((entry) => (typeof entry === 'string' ? [] : { field, ...entry })),
    );
}
