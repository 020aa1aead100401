import { tooLarge } from '#shared/base/result/errors.ts';

const DECLARATION =
  /<!--.*?(?:-->|$)|<\?.*?(?:\?>|$)|<!(ENTITY|ATTLIST|ELEMENT|NOTATION)((?:[^"'>]|"[^"]*(?:"|$)|'[^']*(?:'|$))*)/gs;
const GENERAL_ENTITY = /^\s+([^\s%]+)\s+(?:"([^"]*)"|'([^']*)')?/;
const CHARACTER_REFERENCE = /&#(x[0-9a-fA-F]{1,6}|\d{1,7});/g;
const ENTITY_REFERENCE = /&(?!(?:amp|lt|gt|quot|apos);)([^\s#&;<]+);/g;
const DEEPEST_NESTING = 32;

/** A DOCTYPE or a reference that cannot be honoured. The parser adds the position. */
export class EntityError extends Error {}

/** The general entities of a DOCTYPE's internal subset. Nothing external is ever loaded. */
export class Entities {
  /** The replacement text by name; undefined marks an external entity. */
  readonly #declared = new Map<string, string | undefined>();
  readonly #expanded = new Map<string, string>();
  readonly #limit: number;
  #produced = 0;

  constructor(doctype: string, limit: number) {
    this.#limit = limit;
    for (const [, keyword, body = ''] of doctype.matchAll(DECLARATION)) {
      // Ignoring a default would send the element on without the attribute.
      if (keyword === 'ATTLIST' && /["']/.test(body))
        throw new EntityError('Attribute defaults in a DTD are not supported.');
      const [, name, doubleQuoted, singleQuoted] = (keyword === 'ENTITY' && GENERAL_ENTITY.exec(body)) || [];
      if (name === undefined || this.#declared.has(name)) continue;
      this.#declared.set(name, (doubleQuoted ?? singleQuoted)?.replace(CHARACTER_REFERENCE, toCharacter));
    }
  }

  names(): string[] {
    return [...this.#declared.keys()];
  }

  /** The markup that a reference stands for, with the references inside it expanded. */
  expand(name: string, depth = 0): string {
    const markup = this.#expanded.get(name) ?? this.#substitute(name, depth);
    this.#produced += markup.length;
    if (this.#produced > this.#limit) throw tooLarge('Entities expand to too much text', 'field', this.#limit);
    return markup;
  }

  #substitute(name: string, depth: number): string {
    if (!this.#declared.has(name)) throw new EntityError(`The entity &${name}; is not declared.`);
    const replacement = this.#declared.get(name);
    if (replacement === undefined) throw new EntityError(`The entity &${name}; is external, and is never loaded.`);
    if (depth > DEEPEST_NESTING) throw new EntityError(`The entity &${name}; refers to itself, or nests too deeply.`);
    const markup = replacement.replace(ENTITY_REFERENCE, (_: string, inner: string) => this.expand(inner, depth + 1));
    this.#expanded.set(name, markup);
    return markup;
  }
}

function toCharacter(reference: string, digits: string): string {
  const codePoint = Number(digits.startsWith('x') ? `0${digits}` : digits);
  if (codePoint > 0x10ffff) throw new EntityError(`${reference} is not a character.`);
  return String.fromCodePoint(codePoint);
}
