import { forbiddenCharacter } from '#shared/base/text/characters.ts';
import { readDate } from './date.ts';
import { readDateTime } from './date-time.ts';
import { checkFiles, relabelled } from './files.ts';
import { countCharacters, exceedsLines } from './length.ts';
import { readNumber } from './number.ts';
import type { BrokenRule, FieldRules, FileFacts, Pattern, Reading, RuleCode } from './rules.ts';
import { readText, tidyAs } from './text-types.ts';
import { isBlank, tidy } from './tidy.ts';
import { readTime } from './time.ts';

const UNTICKED = /^\s*(false|off|no|0|)\s*$/i;

/** Runs an author's expression. The server's has a time limit; a browser can hurt only itself. */
export type Matcher = (pattern: Pattern, text: string) => boolean;

export interface CheckedField<File extends FileFacts> {
  /** Canonical if there is no problem. One empty string stands for an empty field, and none for an absent one. */
  readonly values: readonly (string | File)[];
  readonly filled: boolean;
  readonly problem?: RuleCode;
  readonly readings?: BrokenRule['readings'];
}

/** Applies every rule of one field but `required` and `visible`, which depend on the others. */
export function checkField<File extends FileFacts>(
  rules: FieldRules,
  entered: readonly (string | File)[],
  matches: Matcher,
): CheckedField<File> {
  const { format } = rules;
  const given = entered.filter((entry) => typeof entry !== 'string' || !isBlank(entry));
  const texts = given.filter((entry) => typeof entry === 'string');
  const files = given.filter((entry) => typeof entry !== 'string');
  if (format.kind === 'file') {
    const values = files.map((file) => relabelled(file, format));
    return { values, filled: given.length > 0, problem: texts.length > 0 ? 'file' : checkFiles(values, format) };
  }
  if (files.length > 0) return { values: [], filled: true, problem: 'file' };
  if (format.kind === 'checkbox') {
    const ticked = !UNTICKED.test(texts.at(-1) ?? '');
    return { values: [String(ticked)], filled: ticked };
  }
  if (texts.length === 0) return { values: entered.length > 0 ? [''] : [], filled: false };
  if (format.kind === 'choice' && !format.multiple && new Set(texts).size > 1)
    return { values: texts, filled: true, problem: 'choice' };

  const values: string[] = [];
  for (const text of format.kind === 'choice' ? new Set(texts) : texts) {
    const reading = readValue(text, rules, matches);
    if ('problem' in reading) return { values: texts, filled: true, ...reading };
    values.push(reading.value);
  }
  return { values, filled: true };
}

function readValue(entered: string, rules: FieldRules, matches: Matcher): Reading {
  const { format, patterns, mask } = rules;
  if (forbiddenCharacter(entered) !== undefined) return { problem: 'character' };
  if (format.kind === 'choice') {
    const text = entered.trim();
    // An accented letter has two spellings in Unicode, and the option's own is sent.
    const value =
      format.values.find((option) => option.trim() === text) ??
      format.values.find((option) => option.trim().normalize() === text.normalize());
    return value === undefined ? { problem: 'choice' } : { value };
  }
  if (format.kind !== 'text') return readShaped(tidyAs(format.kind, entered), rules, matches, entered.trim());
  // Free text stays as it is. Text with a shape loses the white space around it, and is tidied if only then it fits.
  if (patterns.length === 0 && mask === undefined) return readShaped(entered, rules, matches);
  const asTyped = readShaped(entered.trim(), rules, matches);
  if ('value' in asTyped || tidy(entered) === entered.trim()) return asTyped;
  return readShaped(tidy(entered), rules, matches);
}

/** A pattern may have been written for the text as it was typed, or for what is sent. */
function readShaped(text: string, rules: FieldRules, matches: Matcher, typed: string = text): Reading {
  const { format, patterns, minLength, maxLength, maxLines } = rules;
  if (maxLength !== undefined && text.length > maxLength && countCharacters(text, maxLength) > maxLength)
    return { problem: 'maxLength' };
  if (minLength !== undefined && countCharacters(text.trim(), minLength) < minLength) return { problem: 'minLength' };
  if (maxLines !== undefined && exceedsLines(text, maxLines)) return { problem: 'maxLines' };
  const reading = readTyped(text, rules);
  if ('problem' in reading) return reading;
  const spellings = [...new Set([format.kind === 'url' ? reading.value : text, typed])];
  const broken = patterns.find((pattern) => !spellings.some((spelling) => matches(pattern, spelling)));
  return broken ? { problem: broken.code } : reading;
}

function readTyped(text: string, { format }: FieldRules): Reading {
  switch (format.kind) {
    case 'number':
      return readNumber(text, format);
    case 'date':
      return readDate(text, format);
    case 'time':
      return readTime(text, format);
    case 'dateTime':
      return readDateTime(text, format);
    case 'checkbox':
    case 'choice':
    case 'file':
    case 'group':
      return { value: text };
    default:
      return readText(text, format.kind);
  }
}
