import type { Findings } from '../config/problem.ts';
import type { DocumentFormat, Namespaces, Selector } from '../document/document.ts';
import { xmlFormat } from '../document/xml/xml-format.ts';
import { keywordFinder } from '../text/keyword.ts';
import { didYouMean, oneOf, quote } from '../text/wording.ts';
import type { Declaration, Entry, ProfileEntries } from './entries.ts';
import { type Attribute, type AttributeSource, type Profile, VALUE_TYPES } from './profile.ts';

const COMPUTED = /^\{(\$?lazy|\$?default|\$?computed)\}$/i;
const ASSOCIATION = /^\{\$([^{}]+)\}(.*)$/s;

/** Turns a profile's entries, with all that it inherits, into checked selectors. */
export class ProfileCompiler {
  readonly #entries: ProfileEntries;
  readonly #findings: Findings;
  readonly #format: DocumentFormat = xmlFormat;
  readonly #namespaces: Namespaces;

  constructor(entries: ProfileEntries, findings: Findings) {
    this.#entries = entries;
    this.#findings = findings;
    this.#namespaces = new Map(Array.from(entries.namespaces, ([prefix, { value }]) => [prefix, value]));
  }

  compile(name: string): Profile {
    const selection = this.#entries.settings.get('ListItemSelection');
    return {
      name,
      format: this.#format,
      namespaces: this.#namespaces,
      items: selection && this.#selector(selection.value, selection),
      attributes: this.#attributes(this.#entries.attributes),
      properties: this.#attributes(this.#entries.properties),
    };
  }

  #attributes(declarations: ReadonlyMap<string, Declaration>): Map<string, Attribute> {
    const attributes = new Map<string, Attribute>();
    for (const [name, { definition, metadata }] of declarations) {
      if (definition === undefined) {
        const declared = [...declarations].filter(([, each]) => each.definition).map(([each]) => each);
        const message = `${quote(name)} has metadata, but is not declared.${didYouMean(name, declared)}`;
        for (const entry of metadata.values()) this.#findings.problem(entry, message);
        continue;
      }
      attributes.set(name, {
        name,
        place: definition,
        source: this.#source(definition),
        type: this.#keyword(metadata.get('Type'), VALUE_TYPES) ?? 'String',
        fallback: metadata.get('Default')?.value,
      });
    }
    return attributes;
  }

  #source(definition: NonNullable<Declaration['definition']>): AttributeSource {
    const { key, value } = definition;
    if (key.startsWith('Computed') || COMPUTED.test(value)) return { kind: 'computed' };
    if (key === 'ConstructedItemAttribute') return { kind: 'constructed', template: value };
    if (key !== 'AssociatedItemAttribute') return { kind: 'selected', selector: this.#selector(value, definition) };
    const [, link, expression] = ASSOCIATION.exec(value) ?? [];
    if (link !== undefined)
      return { kind: 'associated', link: link.trim(), selector: this.#selector(expression || '.', definition) };
    this.#findings.problem(
      definition,
      'An associated attribute starts with the attribute that holds its link: {$link}.',
    );
    return { kind: 'constructed', template: '' };
  }

  #selector(expression: string, entry: Entry): Selector {
    const selector: Selector = { expression, namespaces: this.#namespaces };
    const problem = this.#format.checkSelector(selector);
    if (problem !== undefined) this.#findings.problem(entry, problem);
    return selector;
  }

  #keyword<Word extends string>(entry: Entry | undefined, words: readonly Word[]): Word | undefined {
    if (entry === undefined) return undefined;
    return (
      keywordFinder(words)(entry.value) ??
      this.#findings.problem(entry, `Expected ${oneOf(words)}, not ${quote(entry.value)}.`)
    );
  }
}
