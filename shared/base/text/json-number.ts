const JSON_NUMBER = /^-?(0|[1-9]\d*)(\.\d+)?(e[+-]?\d+)?$/i;

/** A number as it was written. A float would change big integers and decimals. */
export class JsonNumber {
  readonly digits: string;

  constructor(digits: string) {
    this.digits = digits;
  }
}

/** What is no JSON number, such as 01109, stays text. */
export function numberOrText(source: string): JsonNumber | string {
  return JSON_NUMBER.test(source) ? new JsonNumber(source) : source;
}
