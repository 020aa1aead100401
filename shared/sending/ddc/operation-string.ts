import { badParameter } from '#shared/base/result/errors.ts';
import { memoised } from '#shared/base/text/memo.ts';
import { didYouMean, oneOf, quote } from '#shared/base/text/wording.ts';

// Only a comma before "name=" splits, so that a comma can be a separator.
const PAIR_BOUNDARY = /,(?=\s*[A-Za-z][\w.-]*\s*=)/;

const pairsOf = memoised((text): readonly string[] => text.split(PAIR_BOUNDARY));

/** Reads a keyword in any letter case, or says which ones there are. */
export function requireKeyword<Word extends string>(text: string, words: readonly Word[], subject: string): Word {
  const word =
    words.find((candidate) => candidate === text) ??
    words.find((candidate) => candidate.toLowerCase() === text.trim().toLowerCase());
  if (word !== undefined) return word;
  throw badParameter(`${subject} must be ${oneOf(words)}, not ${quote(text.trim())}.${didYouMean(text.trim(), words)}`);
}

/** The comma-separated `key=value` pairs of an operation field. */
export class OperationString<Key extends string> {
  readonly #field: string;
  readonly #pairs = new Map<Key, string>();

  constructor(field: string, text: string, keys: readonly Key[]) {
    this.#field = field;
    for (const pair of pairsOf(text)) {
      const equals = pair.indexOf('=');
      if (equals < 0) throw badParameter(`${field} must be key=value pairs, not ${quote(pair)}.`);
      const key = requireKeyword(pair.slice(0, equals), keys, `A key of ${field}`);
      if (this.#pairs.has(key)) throw badParameter(`${field} has ${key} twice.`);
      this.#pairs.set(key, pair.slice(equals + 1));
    }
  }

  verbatim(key: Key): string | undefined {
    return this.#pairs.get(key);
  }

  required(key: Key): string {
    const value = this.#pairs.get(key)?.trim();
    if (!value) throw badParameter(`${this.#field} needs ${key}.`);
    return value;
  }

  keyword<Word extends string>(key: Key, words: readonly Word[], fallback?: Word): Word {
    if (fallback !== undefined && !this.#pairs.has(key)) return fallback;
    return requireKeyword(this.required(key), words, `${key} in ${this.#field}`);
  }
}
