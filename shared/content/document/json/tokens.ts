import { createScanner, type JSONScanner } from 'jsonc-parser';
import { MalformedError, positionAt } from '#shared/base/text/position.ts';

/** By the scanner's ScanError. */
const FAULTS = [
  undefined,
  'Invalid comment token.',
  'Unexpected end of string.',
  'Unexpected end of number.',
  'Invalid unicode.',
  'Invalid escape character.',
  'Invalid character.',
];

/** Strict JSON, a token at a time. The library's own parser is not used, since it cannot be interrupted. */
export class Tokens {
  /** The present token's first character. Empty at the end. */
  sign = '';
  /** A string's text, or a number or a word as it is written. */
  value = '';
  readonly #text: string;
  readonly #scanner: JSONScanner;

  constructor(text: string) {
    this.#text = text;
    this.#scanner = createScanner(text);
    this.advance();
  }

  advance(): void {
    const scanner = this.#scanner;
    do {
      scanner.scan();
      this.sign = this.#text.charAt(scanner.getTokenOffset());
    } while (this.sign === ' ' || this.sign === '\n' || this.sign === '\r' || this.sign === '\t');
    const fault = this.sign === '/' ? FAULTS[1] : FAULTS[scanner.getTokenError()];
    if (fault !== undefined) throw this.error(fault);
    this.value = scanner.getTokenValue();
  }

  /** Goes past the present token, which must start with `sign`. */
  require(sign: string, name: string): void {
    if (this.sign !== sign) throw this.error(`${name} expected.`);
    this.advance();
  }

  error(message: string): MalformedError {
    return new MalformedError(message, positionAt(this.#text, this.#scanner.getTokenOffset()));
  }
}
