import { createHmac } from 'node:crypto';
import { keyId } from '#shared/base/secret/encryption.ts';
import type { Keys } from '#shared/base/secret/keyring.ts';

// The content is sealed, so a search would have to open all of it. Each row therefore lists a short keyed hash of each
// of its words. The database finds the rows that have a search's hashes, and only those are opened and compared.

const MOST_WORDS = 2000;
const TERM_LENGTH = 4;
// These scripts leave no space between words, so each character counts as one.
const UNSPACED = /[\p{sc=Han}\p{sc=Hiragana}\p{sc=Katakana}\p{sc=Thai}\p{sc=Lao}\p{sc=Khmer}\p{sc=Myanmar}]/gu;
// Unicode does not take these apart into a letter and an accent.
const PLAINER: Readonly<Record<string, string>> = { ß: 'ss', æ: 'ae', œ: 'oe', ø: 'o', ł: 'l', đ: 'd', ı: 'i', ς: 'σ' };
const UNPLAIN = new RegExp(`\\p{M}|[${Object.keys(PLAINER).join('')}]`, 'gu');
const LONGER_IN_FRONT = /[\p{L}\p{N}\p{M}](\.|['&]|[_+%-]+)?$/u;
const LONGER_BEHIND = /^(\.|-*)[\p{L}\p{N}\p{M}]/u;
const SURROUNDINGS = 16;

/** In lower case, without accents, and with one space around each word. */
function folded(text: string): string {
  const plain = text
    .normalize('NFKD')
    .toLowerCase()
    .replace(UNPLAIN, (sign) => PLAINER[sign] ?? '');
  return ` ${plain.replace(UNSPACED, ' $& ')} `.replace(/[^\p{L}\p{N}]+/gu, ' ');
}

function termOf(word: string, key: Buffer): string {
  return createHmac('sha256', key).update(`word ${word}`).digest('base64url').slice(0, TERM_LENGTH);
}

/** Undefined past the most that a row may have. */
function wordsIn(texts: readonly string[]): string[] | undefined {
  const words = new Set<string>();
  for (const text of texts)
    for (const [word] of folded(text).matchAll(/\S+/g)) if (words.add(word).size > MOST_WORDS) return undefined;
  return [...words];
}

/** Sorted, so that they do not give the order of the words away. */
export function termsOf(texts: readonly string[], [key]: Keys): string | null {
  return (
    wordsIn(texts)
      ?.map((word) => termOf(word, key))
      .sort()
      .join(' ') ?? null
  );
}

/** By the id of each key. So many terms narrow any search enough. */
export function termsToFind(search: string, keys: Keys): Map<string, string[]> {
  const words = wordsIn([search])?.slice(0, 20) ?? [];
  return new Map(keys.map((key) => [keyId(key), words.map((word) => termOf(word, key))]));
}

/** Whether each part of the search stands in one of the texts, as whole words. */
export function hasWords(texts: readonly string[], search: string): boolean {
  const parts = search
    .split(/\s+/)
    .map(folded)
    .filter((part) => part !== ' ');
  if (parts.length === 0) return texts.some((text) => text.includes(search.trim()));
  const all = texts.map(folded);
  return parts.every((part) => all.some((text) => text.includes(part)));
}

/** Whether this very address stands in one of the texts, and not only a longer one that has it inside. */
export function hasAddress(texts: readonly string[], address: string): boolean {
  const wanted = address.trim().normalize('NFC').toLowerCase();
  if (wanted === '') return false;
  return texts.some((text) => {
    const plain = text.normalize('NFC').toLowerCase();
    const part = (start: number, end: number): string => plain.slice(Math.max(start, 0), end).replace(UNSPACED, ' ');
    for (let start = plain.indexOf(wanted); start >= 0; start = plain.indexOf(wanted, start + wanted.length)) {
      const end = start + wanted.length;
      if (
        !LONGER_IN_FRONT.test(part(start - SURROUNDINGS, start)) &&
        !LONGER_BEHIND.test(part(end, end + SURROUNDINGS))
      )
        return true;
    }
    return false;
  });
}
