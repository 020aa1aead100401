import { quote } from '#shared/base/text/wording.ts';
import { localName } from '#shared/content/document/xml/local-name.ts';
import { refusal } from '../refusal.ts';
import type { Documents } from '../source/documents.ts';
import { readXml, type XmlElement } from '../source/xml.ts';
import { keyOf } from '../xsd/component.ts';
import { isSchema } from '../xsd/load-schemas.ts';

const WSDL = 'http://schemas.xmlsoap.org/wsdl/';

type Kind = 'message' | 'portType' | 'binding';

/** A WSDL with all that it imports. */
export class Definitions {
  readonly roots: readonly XmlElement[];
  readonly schemas: readonly XmlElement[];
  readonly policies: readonly XmlElement[];
  readonly #named = new Map<string, XmlElement>();

  constructor(files: readonly XmlElement[]) {
    this.roots = files.filter((root) => !isSchema(root));
    const inline = this.all('types').flatMap((types) => types.children().filter(isSchema));
    this.schemas = [...inline, ...files.filter(isSchema)];
    this.policies = this.all('Policy');
    for (const root of this.roots) {
      const namespace = root.attribute('targetNamespace') ?? '';
      for (const node of root.children()) {
        const name = node.attribute('name') ?? '';
        for (const key of [`${node.name} ${keyOf({ namespace, name })}`, `${node.name} ${name}`])
          if (!this.#named.has(key)) this.#named.set(key, node);
      }
    }
  }

  all(name: string): XmlElement[] {
    return this.roots.flatMap((root) => root.children(name));
  }

  /** What the attribute names. Its prefix is often wrong or missing, and then the name alone decides. */
  find(kind: Kind, from: XmlElement, attribute: string): XmlElement | undefined {
    const written = from.attribute(attribute)?.trim() ?? '';
    const name = from.resolve(written);
    const exact = name && this.#named.get(`${kind} ${keyOf(name)}`);
    return exact ?? this.#named.get(`${kind} ${localName(written)}`);
  }

  get(kind: Kind, from: XmlElement, attribute: string): XmlElement {
    const found = this.find(kind, from, attribute);
    if (found === undefined)
      throw refusal(from.place, `There is no ${kind} ${quote(from.attribute(attribute) ?? '')}.`);
    return found;
  }
}

export async function loadDefinitions(entry: XmlElement, documents: Documents): Promise<Definitions> {
  if (entry.name === 'description')
    throw refusal(entry.place, 'This is WSDL 2.0, and only WSDL 1.1 is read. Most servers give that at ?wsdl.');
  if (!isDefinitions(entry)) throw refusal(entry.place, `This is not WSDL 1.1, whose root is definitions in ${WSDL}.`);
  const files = new Set([entry]);
  for (const root of files) {
    if (isSchema(root)) continue;
    for (const link of root.children('import')) {
      const location = link.attribute('location') ?? link.attribute('schemaLocation');
      if (!location) continue;
      const linked = readXml(await documents.linked(location, link.document, link.place));
      if (!isDefinitions(linked) && !isSchema(linked))
        throw refusal(link.place, `${quote(location)} is neither WSDL 1.1 nor an XML schema.`);
      files.add(linked);
    }
  }
  return new Definitions([...files]);
}

function isDefinitions({ name, namespace }: XmlElement): boolean {
  return name === 'definitions' && namespace === WSDL;
}
