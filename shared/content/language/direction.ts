import { memoised } from '#shared/base/text/memo.ts';

export type Direction = 'ltr' | 'rtl';

const RIGHT_TO_LEFT_SCRIPTS = ['Adlm', 'Arab', 'Hebr', 'Mand', 'Nkoo', 'Rohg', 'Samr', 'Syrc', 'Thaa', 'Yezi'];
const RIGHT_TO_LEFT_LETTER = new RegExp(RIGHT_TO_LEFT_SCRIPTS.map((script) => `\\p{sc=${script}}`).join('|'), 'u');

/** By the tag's script, else by the one that its language is mostly written in. */
export const directionOf = memoised((language): Direction => {
  const { script = '' } = new Intl.Locale(language).maximize();
  return RIGHT_TO_LEFT_SCRIPTS.includes(script) ? 'rtl' : 'ltr';
});

export function hasRightToLeftLetters(text: string): boolean {
  return RIGHT_TO_LEFT_LETTER.test(text);
}

/** Between invisible marks, without which a right-to-left line would put its full stop in front. */
export function keptLeftToRight(text: string): string {
  return `\u2066${text}\u2069`;
}
