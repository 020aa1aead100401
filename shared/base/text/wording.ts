import { distance } from 'fastest-levenshtein';

const LONGEST_QUOTE = 120;

/** Quotes someone else's text for a message, at a length that keeps the message readable. */
export function quote(text: string): string {
  return JSON.stringify(text.length > LONGEST_QUOTE ? `${text.slice(0, LONGEST_QUOTE)}…` : text);
}

/** A sentence to append to a message, or nothing if no candidate is close. */
export function didYouMean(word: string, candidates: Iterable<string>): string {
  if (word.length > LONGEST_QUOTE) return '';
  let best: string | undefined;
  let bestDistance = Math.min(3, Math.ceil(word.length / 3)) + 1;
  for (const candidate of candidates) {
    const edits = distance(word.toLowerCase(), candidate.toLowerCase());
    if (edits < bestDistance) [best, bestDistance] = [candidate, edits];
  }
  return best === undefined ? '' : ` Did you mean ${quote(best)}?`;
}

export function oneOf(words: readonly string[]): string {
  return words.length < 2 ? words.join('') : `${words.slice(0, -1).join(', ')} or ${words.at(-1)}`;
}

export function unknownName(kind: string, name: string, known: Iterable<string>): string {
  return `There is no ${kind} ${quote(name)}.${didYouMean(name, known)}`;
}
