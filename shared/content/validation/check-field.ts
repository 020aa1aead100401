import { forbiddenCharacter } from '#shared/base/text/characters.ts';
import { readDate } from './date.ts';
import { countCharacters, exceedsLines } from './length.ts';
import { readNumber } from './number.ts';
import type { FieldRules, FileFacts, FileFormat, Pattern, Reading, RuleCode } from './rules.ts';
import { readText } from './text-types.ts';

const UNTICKED = /^\s*(false|off|no|0|)\s*$/i;

/** Runs an author's expression. The server's has a time limit; a browser can hurt only itself. */
export type Matcher = (pattern: Pattern, text: string) => boolean;

export interface CheckedField<File extends FileFacts> {
  /** Canonical if there is no problem. One empty string stands for an empty field, and none for an absent one. */
  readonly values: readonly (string | File)[];
  readonly filled: boolean;
  readonly problem?: RuleCode;
}

/** Applies every rule of one field but `required` and `visible`, which depend on the others. */
export function checkField<File extends FileFacts>(
  rules: FieldRules,
  entered: readonly (string | File)[],
  matches: Matcher,
): CheckedField<File> {
  const { format } = rules;
  const given = entered.filter((entry) => typeof entry !== 'string' || entry.trim() !== '');
  const texts = given.filter((entry) => typeof entry === 'string');
  const files = given.filter((entry) => typeof entry !== 'string');
  if (format.kind === 'file')
    return { values: files, filled: given.length > 0, problem: texts.length > 0 ? 'file' : checkFiles(files, format) };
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
    if ('problem' in reading) return { values: texts, filled: true, problem: reading.problem };
    values.push(reading.value);
  }
  return { values, filled: true };
}

function readValue(entered: string, rules: FieldRules, matches: Matcher): Reading {
  const { format, patterns, mask, minLength, maxLength, maxLines } = rules;
  if (forbiddenCharacter(entered) !== undefined) return { problem: 'character' };
  if (format.kind === 'choice') {
    const text = entered.trim();
    // An accented letter has two spellings in Unicode, and the option's own is sent.
    const value =
      format.values.find((option) => option.trim() === text) ??
      format.values.find((option) => option.trim().normalize() === text.normalize());
    return value === undefined ? { problem: 'choice' } : { value };
  }
  // Free text keeps its white space. Anything with a shape loses it.
  const text = format.kind === 'text' && patterns.length === 0 && mask === undefined ? entered : entered.trim();
  if (maxLength !== undefined && text.length > maxLength && countCharacters(text, maxLength) > maxLength)
    return { problem: 'maxLength' };
  if (minLength !== undefined && countCharacters(text.trim(), minLength) < minLength) return { problem: 'minLength' };
  if (maxLines !== undefined && exceedsLines(text, maxLines)) return { problem: 'maxLines' };
  const reading = readTyped(text, rules);
  const broken = 'problem' in reading ? undefined : patterns.find((pattern) => !matches(pattern, text));
  return broken ? { problem: broken.code } : reading;
}

function readTyped(text: string, { format }: FieldRules): Reading {
  switch (format.kind) {
    case 'number':
      return readNumber(text, format);
    case 'date':
      return readDate(text, format);
    case 'checkbox':
    case 'choice':
    case 'file':
    case 'group':
      return { value: text };
    default:
      return readText(text, format.kind);
  }
}

function checkFiles(files: readonly FileFacts[], { accept, maxSize, maxFiles }: FileFormat): RuleCode | undefined {
  if (files.length > maxFiles) return 'maxFiles';
  if (files.some(({ filename }) => forbiddenCharacter(filename) !== undefined)) return 'character';
  if (accept !== undefined && !files.every((file) => accept.some((entry) => isAccepted(file, entry.toLowerCase()))))
    return 'accept';
  return maxSize !== undefined && files.some(({ size }) => size > maxSize) ? 'maxSize' : undefined;
}

function isAccepted({ filename, contentType }: FileFacts, entry: string): boolean {
  if (entry.startsWith('.')) return filename.toLowerCase().endsWith(entry);
  return entry.endsWith('/*') ? contentType.startsWith(entry.slice(0, -1)) : contentType === entry;
}
