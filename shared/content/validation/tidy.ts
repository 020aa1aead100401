// Pasting brings these along: direction marks, zero-width spaces, soft hyphens, byte-order marks.
const INVISIBLE = /\p{Default_Ignorable_Code_Point}/gu;
// Persian and Indic words are spelt with these, and some Japanese and Mongolian names with a variation selector.
const SPELLING = /^(\u200c|\u200d|\p{Variation_Selector})$/u;
const FULL_WIDTH_OFFSET = 0xfee0;
const PUNCTUATION: Readonly<Record<string, string>> = { '\u3002': '.', '\u066b': '.', '\u066c': "'", '\u060c': ',' };

export function isBlank(text: string): boolean {
  return /^[\s\p{Default_Ignorable_Code_Point}]*$/u.test(text);
}

/** Without what cannot be seen, except the marks inside it that spell a word. */
export function withoutInvisibles(text: string): string {
  const characters = [...text.replace(INVISIBLE, (mark) => (SPELLING.test(mark) ? mark : ''))];
  // A variation selector belongs to the letter before it, so it may end the text.
  const last = characters.findLastIndex((character) => !/\s|\u200c|\u200d/.test(character));
  return characters
    .slice(
      characters.findIndex((character) => !isBlank(character)),
      last + 1,
    )
    .join('');
}

export function withPlainSpaces(text: string): string {
  return text.replace(/\p{Zs}/gu, ' ');
}

/** With the spaces, dashes, apostrophes and full-width signs of word processors and phones as a keyboard has them. */
export function withPlainSigns(text: string): string {
  return withPlainSpaces(text.replace(INVISIBLE, ''))
    .replace(/[\p{Pd}\u2212]/gu, '-')
    .replace(/[\u2018\u2019\u02bc\u2032\u00b4]/g, "'")
    .replace(/[\uff01-\uff5e]/g, (wide) => String.fromCharCode(wide.charCodeAt(0) - FULL_WIDTH_OFFSET))
    .replace(/[\u3002\u066b\u066c\u060c]/g, (sign) => PUNCTUATION[sign] ?? sign)
    .trim();
}

/** For a value that is made of digits: with those of any script as 0 to 9 too. */
export function tidy(text: string): string {
  if (/^[ -~]*$/.test(text)) return text.trim();
  // A Japanese keyboard gives its long-vowel mark for the hyphen key.
  return withPlainSigns(text)
    .replace(/[^\P{Nd}0-9]/gu, plainDigit)
    .replace(/(?<=\d)[\u30fc\uff70](?=\d)/g, '-');
}

// Unicode has each script's digits in one run from 0 to 9, and some runs follow one another.
function plainDigit(digit: string): string {
  const point = digit.codePointAt(0) ?? 0;
  let start = point;
  while (/\p{Nd}/u.test(String.fromCodePoint(start - 1))) start -= 1;
  return String((point - start) % 10);
}
