import { createMatcher } from '#shared/content/expression/pattern.ts';
import { checkField } from '#shared/content/validation/check-field.ts';
import type { FieldRules } from '#shared/content/validation/rules.ts';
import type { Value } from '../model.ts';
import { samplesOfPattern } from './pattern-sample.ts';

const LONGEST = 10_000;
const USUAL: Readonly<Record<string, readonly string[]>> = {
  email: ['someone@example.org', 'a@b.cd'],
  url: ['https://example.org/'],
  phone: ['+44 20 7946 0000', '123'],
  ipv4: ['192.0.2.1'],
  number: ['1', '0'],
  date: ['2030-01-31'],
  time: ['09:30'],
  dateTime: ['2030-01-31T09:30'],
};

/** A value that the field's own rules accept, as a visitor would type it. Undefined if none was found. */
export function sampleFor(rules: FieldRules, value: Value): string | undefined {
  let slowTries = 0;
  for (const text of candidatesFor(rules, value)) {
    const started = performance.now();
    const { filled, problem } = checkField(rules, [text], createMatcher());
    // The page trims what has a pattern, and a test file should not depend on that.
    if (filled && problem === undefined && text === text.trim()) return text;
    // A pattern that backtracks without end uses up its time limit with every text.
    if (performance.now() - started > 20 && ++slowTries > 10) break;
  }
  return undefined;
}

/** A short text that shows what its patterns ask for. Undefined if they take ordinary text. */
export function shapeOf(value: Value): string | undefined {
  const { minLength, maxLength = 40, patterns: sources = [] } = value;
  if (sources.length === 0 || value.type !== 'text') return undefined;
  const patterns = sources.map((source) => ({ code: 'pattern', source: `^(?:${source})$`, flags: 'u' }) as const);
  const rules = {
    name: '',
    format: { kind: 'text' },
    required: true,
    visible: true,
    minLength,
    maxLength: Math.min(maxLength, 40),
    patterns,
  } as const;
  const sample = sampleFor(rules, value);
  return sample !== undefined && sample.length > 1 && !sample.startsWith('Exa') ? sample : undefined;
}

function* candidatesFor({ format, minLength = 1, maxLength = LONGEST }: FieldRules, value: Value): Generator<string> {
  const given = [value.example, value.default].filter((text) => text !== undefined);
  yield* given.filter((text) => text.length <= LONGEST);
  if (format.kind === 'choice') yield* format.values;
  if (format.kind === 'checkbox') yield 'true';
  yield* USUAL[format.kind] ?? [];
  yield* [value.min, value.max].filter((text) => text !== undefined);
  yield 'Example'.padEnd(Math.min(minLength, LONGEST), 'x').slice(0, maxLength);
  for (const pattern of value.patterns ?? []) yield* samplesOfPattern(pattern);
}
