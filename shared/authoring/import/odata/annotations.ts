import { appendTo } from '#shared/base/collections/append.ts';
import type { XmlElement } from '../source/xml.ts';
import { fullNameOf, type Metadata, nameOf, SAP } from './metadata.ts';

const VOCABULARY = /^(?:Org\.OData|com\.sap\.vocabularies)\.(\w+)\.v1(?=\.)/i;
const CONSTANTS = ['String', 'Bool', 'Int', 'Decimal', 'Float', 'Date', 'EnumMember'];

/** The annotations of a document, whether they stand in what they are about or name it as their target. */
export class Annotations {
  readonly #metadata: Metadata;
  readonly #byTarget = new Map<string, XmlElement[]>();

  constructor(metadata: Metadata) {
    this.#metadata = metadata;
    for (const group of metadata.schemas.flatMap((schema) => schema.children('Annotations'))) {
      const target = group.attribute('Target')?.replace(/^[^/]*/, (name) => metadata.expand(name));
      if (target && !group.attribute('Qualifier')) appendTo(this.#byTarget, target, group);
    }
  }

  /** What is said of these elements together. The first that has a term decides. */
  of(...elements: readonly XmlElement[]): Terms {
    const holders = elements.flatMap((element) => [...(this.#byTarget.get(targetOf(element)) ?? []), element]);
    const terms = new Map<string, XmlElement>();
    for (const annotation of holders.flatMap((holder) => holder.children())) {
      const term = this.#metadata.expand(annotation.attribute('Term') ?? '').replace(VOCABULARY, '$1');
      if (term && !annotation.attribute('Qualifier') && !terms.has(term)) terms.set(term, annotation);
    }
    return new Terms(elements, terms);
  }
}

/** A term is named by its vocabulary's usual alias, as in Core.Computed. */
export class Terms {
  readonly #elements: readonly XmlElement[];
  readonly #terms: ReadonlyMap<string, XmlElement>;

  constructor(elements: readonly XmlElement[], terms: ReadonlyMap<string, XmlElement>) {
    this.#elements = elements;
    this.#terms = terms;
  }

  get label(): string | undefined {
    return this.text('Common.Label') ?? this.sap('label');
  }

  get help(): string | undefined {
    const documentation = this.#elements[0]?.child('Documentation')?.child('Summary')?.text.trim();
    const texts = [this.text('Common.QuickInfo'), this.sap('quickinfo'), this.text('Core.Description'), documentation];
    return texts.find((text) => text && text.toLowerCase() !== this.label?.toLowerCase());
  }

  find(term: string): XmlElement | undefined {
    return this.#terms.get(term);
  }

  text(term: string): string | undefined {
    return constantIn(this.find(term)) || undefined;
  }

  /** A tag with no value holds. One that depends on a record's data does not, since there is no record yet. */
  holds(term: string): boolean {
    const annotation = this.find(term);
    if (annotation === undefined) return false;
    const isBare = annotation.attribute('Path') === undefined && annotation.children().length === 0;
    return (constantIn(annotation) ?? String(isBare)) === 'true';
  }

  /** A member of the record that is the term's value. */
  member(term: string, property: string): XmlElement | undefined {
    return recordMember(this.find(term)?.child('Record'), property);
  }

  /** The property paths that such a member lists. */
  paths(term: string, property: string): string[] {
    return (this.member(term, property)?.child('Collection')?.children() ?? []).map(({ text }) => text.trim());
  }

  /** In v2, SAP's annotations are attributes. */
  sap(name: string): string | undefined {
    return this.#elements.map((element) => element.attribute(name, SAP)?.trim()).find(Boolean);
  }
}

export function recordMember(record: XmlElement | undefined, property: string): XmlElement | undefined {
  return record?.children('PropertyValue').find((value) => value.attribute('Property') === property);
}

/** A value may be an attribute or an element. */
export function constantIn(holder: XmlElement | undefined): string | undefined {
  return CONSTANTS.map((kind) => holder?.attribute(kind) ?? holder?.child(kind)?.text)
    .find((text) => text !== undefined)
    ?.trim();
}

function targetOf(element: XmlElement): string {
  const { parent } = element;
  return parent && parent.name !== 'Schema' ? `${fullNameOf(parent)}/${nameOf(element)}` : fullNameOf(element);
}
