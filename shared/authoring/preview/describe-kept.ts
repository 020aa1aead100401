import { labelledAnswers } from '#shared/features/form/labelled-answers.ts';
import type { Scope } from '#shared/features/form/scope.ts';
import type { NamedForm } from '#shared/features/named-form/named-form.ts';

const UNITS = { day: 86_400_000, hour: 3_600_000, minute: 60_000, second: 1000 };

/** What the inbox would hold of a post. Undefined if the form keeps nothing. */
export function describeKept(
  { settings: { keep } }: NamedForm,
  scope: Scope,
): { title: string; text: string } | undefined {
  if (keep === undefined) return undefined;
  const [unit, length] = Object.entries(UNITS).find(([, each]) => keep % each === 0) ?? ['millisecond', 1];
  const time = new Intl.NumberFormat('en', { style: 'unit', unit, unitDisplay: 'long' }).format(keep / length);
  const lines = labelledAnswers(scope).map(({ label, words }) =>
    `${label}: ${words.join('\n').replaceAll('\n', '\n  ')}`.trimEnd(),
  );
  return { title: `Would be kept for ${time}`, text: lines.join('\n') };
}
