import { type AST, RegExpParser } from '@eslint-community/regexpp';

const LONGEST = 2000;
const PREFERRED = 'Aa1Bb2 .-_';
/** For each try: how often something repeats beyond what it must, at most. */
const STRETCHES = [0, 1, 2, 3, 5, 8, 16, 40, 130];
const TRIES = 24;

/** Texts that are likely to match. Lookarounds and back references are not followed, so the caller must check. */
export function* samplesOfPattern(source: string): Generator<string> {
  const pattern = new RegExpParser().parsePattern(source, 0, source.length, { unicode: true });
  for (let seed = 0; seed < TRIES; seed += 1)
    for (const stretch of STRETCHES) yield new Writer(seed, stretch).alternatives(pattern.alternatives);
}

class Writer {
  readonly #stretch: number;
  #state: number;
  #room = LONGEST;

  constructor(seed: number, stretch: number) {
    this.#state = seed;
    this.#stretch = stretch;
  }

  alternatives(all: readonly AST.Alternative[]): string {
    return all[this.#pick(all.length)]?.elements.map((element) => this.#element(element)).join('') ?? '';
  }

  #element(element: AST.Element): string {
    if (--this.#room < 0) return '';
    switch (element.type) {
      case 'Character':
        return String.fromCodePoint(element.value);
      case 'Group':
      case 'CapturingGroup':
        return this.alternatives(element.alternatives);
      case 'Quantifier': {
        const count = Math.min(element.max, element.min + this.#stretch - this.#pick(this.#stretch + 1), LONGEST);
        return Array.from({ length: count }, () => this.#element(element.element)).join('');
      }
      case 'Assertion':
      case 'Backreference':
        return '';
      default: {
        const characters = charactersOf(element.raw);
        return characters[this.#pick(characters.length)] ?? '';
      }
    }
  }

  /** The first try takes the first of everything. The others vary, but are the same on every run. */
  #pick(count: number): number {
    this.#state = (this.#state * 48_271) % 2_147_483_647;
    return this.#state % Math.max(1, count);
  }
}

const known = new Map<string, readonly string[]>();

/** A few members of a class, the plainest first. */
function charactersOf(source: string): readonly string[] {
  const matcher = new RegExp(`^${source}$`, 'u');
  const found = [...(known.get(source) ?? Array.from(PREFERRED).filter((character) => matcher.test(character)))];
  for (let code = 0x21; found.length === 0 && code < 0xd800; code += 1)
    if (matcher.test(String.fromCodePoint(code))) found.push(String.fromCodePoint(code));
  known.set(source, found);
  return found;
}
