import { NAMESPACE } from '@xmldom/xmldom';
import type { Place } from '#shared/base/settings/problem.ts';
import { quote } from '#shared/base/text/wording.ts';
import { escapeAttribute, escapeText } from '#shared/content/document/xml/serialise.ts';
import { isSoapNamespace, XSI } from '#shared/content/document/xml/soap.ts';
import type { Node } from '../plan/outline.ts';
import { Names, slugFrom } from '../plan/words.ts';
import { refusal } from '../refusal.ts';
import { conditionText, slotText } from './references.ts';
import { constantText } from './yaml.ts';

const NAME = /^[\p{L}_][\p{L}\p{M}\p{N}_.\u00b7-]*$/u;
const LONGEST_TAG = 110;

export function xmlText(root: Node, place: Place): string {
  return new XmlBody(place).document(root);
}

class XmlBody {
  readonly #place: Place;
  readonly #prefixes = new Map<string, string>();
  readonly #names = new Names(['fs', 'xml', 'xmlns', 'xsi', 'soap']);

  constructor(place: Place) {
    this.#place = place;
  }

  document(root: Node): string {
    const [first = '', ...rest] = this.#element({ ...root, keep: false }, '', '');
    const declarations = Array.from(
      this.#prefixes,
      ([uri, prefix]) => `xmlns:${prefix}="${constantText(escapeAttribute(uri))}"`,
    );
    const gap = declarations.join(' ').length > LONGEST_TAG - first.length ? '\n    ' : ' ';
    const opening = first.replace(/^<[^\s/>]+/, (tag) => [tag, ...declarations].join(gap));
    return `${[opening, ...rest].join('\n')}\n`;
  }

  #element(node: Node, outer: string, indent: string): string[] {
    const { member, slot, children = [], each } = node;
    const prefix = each ? 'item.' : outer;
    const name = this.#qualified(member);
    const tag = [name, ...this.#attributes(node, prefix)].join(' ');
    // An envelope's body and its operation always stand.
    const isFrame = isSoapNamespace(member.namespace) && member.name !== 'Header';
    const inner = children
      .filter((child) => !child.member.isAttribute)
      .flatMap((child, index, all) => {
        const stays =
          isFrame && (member.name === 'Body' ? index === 0 && all.length === 1 : child.member.name === 'Body');
        return this.#element(stays ? { ...child, keep: false } : child, prefix, `${indent}  `);
      });
    if (inner.length > 0) return [`${indent}<${tag}>`, ...inner, `${indent}</${name}>`];
    const text = slot ? escapeText(slotText(slot, prefix)).replaceAll('\n', '&#10;') : '';
    return [text === '' ? `${indent}<${tag}/>` : `${indent}<${tag}>${text}</${name}>`];
  }

  #attributes({ children = [], each, when, needsCondition, keep, nil, xsiType }: Node, prefix: string): string[] {
    const own = children.filter(({ member }) => member.isAttribute);
    const all: (readonly [string, string | undefined | false])[] = [
      ['fs:each', each?.name],
      ['fs:when', when && needsCondition && conditionText(when, prefix)],
      ['fs:keep', keep && 'true'],
      [nil ? this.#qualified({ namespace: XSI, name: 'nil' }) : '', nil && 'true'],
      [xsiType ? this.#qualified({ namespace: XSI, name: 'type' }) : '', xsiType && this.#qualified(xsiType)],
      ...own.map(({ member, slot }) => [this.#qualified(member), slot && slotText(slot, prefix)] as const),
    ];
    return all.flatMap(([name, value]) => (typeof value === 'string' ? `${name}="${escapeAttribute(value)}"` : []));
  }

  #qualified({ namespace, name }: { readonly namespace?: string; readonly name: string }): string {
    if (!NAME.test(name)) throw refusal(this.#place, `${quote(name)} cannot be the name of an element or attribute.`);
    if (!namespace) return name;
    if (namespace === NAMESPACE.XML) return `xml:${name}`;
    const prefix = this.#prefixes.get(namespace) ?? this.#newPrefix(namespace);
    this.#prefixes.set(namespace, prefix);
    return `${prefix}:${name}`;
  }

  /** The initials of the last words in it. */
  #newPrefix(namespace: string): string {
    if (namespace === XSI) return 'xsi';
    if (isSoapNamespace(namespace) && ![...this.#prefixes.values()].includes('soap')) return 'soap';
    const last = namespace.split(/[/:]/).findLast((piece) => /[a-z]{3}/i.test(piece)) ?? '';
    const words = slugFrom(last.replace(/^www\.|\.(com|org|net|xsd|wsdl)$/g, ''))
      .split('-')
      .filter((word) => /^[a-z]{2}/.test(word));
    const short = words.length > 1 ? words.map((word) => word[0]).join('') : (words[0] ?? '');
    return this.#names.unique(short.slice(0, 4).replace(/^xml.*/, '') || 'ns');
  }
}
