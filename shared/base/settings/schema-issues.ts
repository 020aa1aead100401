import * as z from 'zod';
import { didYouMean, oneOf, quote } from '../text/wording.ts';
import type { KeyPath } from './report.ts';

interface Explanation {
  readonly path: KeyPath;
  readonly message: string;
}

const TYPE_NAMES: Readonly<Record<string, string>> = {
  string: 'text',
  number: 'a number',
  int: 'a whole number',
  boolean: 'true or false',
  array: 'a list',
  object: 'keys with values',
  record: 'keys with values',
};

/** An object that refuses unknown keys. Its issue's message carries the known ones to `explainIssue`. */
export function section<Shape extends z.ZodRawShape>(shape: Shape): z.ZodObject<Shape, z.core.$strict> {
  const known = Object.keys(shape).join(' ');
  return z.strictObject(shape, { error: ({ code }) => (code === 'unrecognized_keys' ? known : undefined) });
}

/** Words zod's commonest issues for people who write YAML. It never shows a value, which may be a secret. */
export function explainType(issue: z.core.$ZodRawIssue): string | undefined {
  if (issue.input === undefined) return 'This key is required.';
  if (issue.code === 'invalid_value') return `Expected ${oneOf(issue.values.map(String))}.`;
  if (issue.code !== 'invalid_type') return undefined;
  const hint = issue.expected === 'string' && !Array.isArray(issue.input) ? ' Put it in quotes.' : '';
  return `Expected ${TYPE_NAMES[issue.expected] ?? issue.expected}.${hint}`;
}

export function explainIssue(issue: z.core.$ZodIssue, parent: KeyPath = []): Explanation[] {
  const path = [...parent, ...issue.path];
  if (issue.code === 'unrecognized_keys') {
    // Such a key is the rest of an address or a URL, and may hold part of a password.
    if (issue.keys.some((key) => /.@[\w[]/.test(key)))
      return [{ path, message: 'Inside { }, a comma ends a value. Put the value in quotes, or a list in [ ].' }];
    const known = issue.message.split(' ');
    return issue.keys.map((key) => ({
      path: [...path, key],
      message: `Unknown key ${quote(key)}.${didYouMean(key, known) || ` Use ${oneOf(known)}.`}`,
    }));
  }
  if (issue.code === 'invalid_key') return issue.issues.flatMap((inner) => explainIssue(inner, path));
  if (issue.code !== 'invalid_union' || issue.errors.length === 0) return [{ path, message: issue.message }];
  // Of a union's branches, the one meant is of the right type, and has the least wrong with it.
  const [meant] = issue.errors.filter((issues) => !issues.some(isWrongType)).sort((a, b) => a.length - b.length);
  if (meant) return meant.flatMap((inner) => explainIssue(inner, path));
  const expectations = new Set(
    issue.errors.map(([first]) => first?.message.replace(/^Expected |\.( .*)?$/g, '') ?? ''),
  );
  const message = issue.message === 'Invalid input' ? `Expected ${oneOf([...expectations])}.` : issue.message;
  return [{ path, message }];
}

function isWrongType(issue: z.core.$ZodIssue): boolean {
  if (issue.path.length > 0) return false;
  if (issue.code === 'invalid_union') return issue.errors.every((branch) => branch.some(isWrongType));
  return issue.code === 'invalid_type' || issue.code === 'invalid_value';
}
