import type { FieldError } from '#shared/base/result/errors.ts';
import type { FieldPlace } from '../body/body.ts';
import type { TargetMessage } from './messages.ts';
/** What a target's message can know a form's fields by. It is plain data, so that it can wait in the queue. */
export interface FieldClues {
  readonly places: readonly FieldPlace[];
  /** Each field's name, with its label in every language of the form. */
  readonly labels: readonly (readonly [field: string, labels: readonly string[]])[];
}

/** The messages that belong to a field, and the rest. */
export function sortMessages(
  messages: readonly TargetMessage[],
  clues: FieldClues | undefined,
): { errors: FieldError[]; rest: string[] } {
  const errors: FieldError[] = [];
  const rest = new Set<string>();
  for (const { text, field: named } of messages) {
    if (text === undefined) continue;
    const field = clues && (fieldNamed(named, clues) ?? fieldLabelled(text, clues));
    if (field === undefined) rest.add(text);
    else errors.push({ field, code: 'target', message: text });
  }
  return { errors, rest: [...rest] };
}

// A whole place comes before a name: the body may have the field `title` under the name of another.
function fieldNamed(named: string | undefined, { places, labels }: FieldClues): string | undefined {
  if (named === undefined) return undefined;
  const path = segmentsOf(named);
  // An index at the end is that of one value among a field's several.
  const paths = /^\d+$/.test(path.at(-1) ?? '') ? [path, path.slice(0, -1)] : [path];
  for (const sought of paths) {
    const near = places.filter((place) => endsAlike(place.path, sought));
    const field = onlyField(near.filter((place) => place.path.length === sought.length)) ?? onlyField(near);
    if (field !== undefined) return field;
  }
  return labels.find(([field]) => field === named)?.[0];
}

/** Of a JSON pointer (RFC 6901), or of a dotted path with or without brackets. */
export function segmentsOf(path: string): string[] {
  if (/^#?\//.test(path))
    return path
      .split('/')
      .slice(1)
      .map((segment) => segment.replaceAll('~1', '/').replaceAll('~0', '~'));
  return path
    .replace(/^\$\./, '')
    .split(/[.[\]]+/)
    .filter((segment) => segment !== '');
}

// A server may leave out the start of a path, or put its own before it, and .NET changes the letter case.
function endsAlike(first: readonly string[], second: readonly string[]): boolean {
  const length = Math.min(first.length, second.length);
  const end = (path: readonly string[]): string => path.slice(-length).join('.').toLowerCase();
  return length > 0 && end(first) === end(second);
}

function onlyField(places: readonly FieldPlace[]): string | undefined {
  const [first] = places;
  return places.every(({ field }) => field === first?.field) ? first?.field : undefined;
}

/** The longest label wins, so that "Order number is invalid" is not about the field "Order". */
function fieldLabelled(text: string, { labels }: FieldClues): string | undefined {
  const lowerCase = text.toLowerCase();
  const begins = (label: string): boolean =>
    label !== '' && lowerCase.startsWith(label.toLowerCase()) && !/^[\p{L}\p{N}]/u.test(text.slice(label.length));
  const matches = labels.flatMap(([field, own]) => own.filter(begins).map(({ length }) => ({ field, length })));
  return matches.sort((a, b) => b.length - a.length)[0]?.field;
}
