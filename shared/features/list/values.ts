import { escapeHtml } from '#shared/base/text/html.ts';
import type { DocumentNode, Selector } from '#shared/content/document/document.ts';
import type { Attribute } from '#shared/content/profile/profile.ts';
import type { AttributeValue } from '#shared/content/profile/provider.ts';

const ESCAPERS: Readonly<Record<Attribute['escape'], (text: string) => string>> = {
  none: (text) => text,
  xml: escapeHtml,
  json: (text) => JSON.stringify(text).slice(1, -1),
  // Safe in any kind of string literal, also inside a script element.
  javascript: (text) =>
    ESCAPERS.json(text).replace(
      /['`$<>&\u2028\u2029]/g,
      (character) => `\\u${character.charCodeAt(0).toString(16).padStart(4, '0')}`,
    ),
};

export function selectTexts(node: DocumentNode, selector: Selector, { type }: Attribute): string[] {
  const nodes = node.select(selector);
  return type === 'XML'
    ? nodes.map((each) => each.markup())
    : nodes.flatMap((each) => each.values()).map((each) => each.text() ?? '');
}

/** Texts in the form of the attribute's type. A date that cannot be read stays as it is. */
export function typed(
  texts: readonly string[],
  { name, type, parseDate }: Attribute,
  warnings: Set<string>,
): readonly string[] {
  if (type !== 'Date' && type !== 'Boolean') return texts;
  const filled = texts.filter((text) => text.trim() !== '');
  if (type === 'Boolean') return filled.map((text) => String(/^\s*(true|1)\s*$/i.test(text)));
  return filled.map((text) => {
    const date = parseDate(text);
    if (date === undefined) warnings.add(`${name} holds a date that cannot be read, which is shown as it came.`);
    return date ?? text;
  });
}

/** A string for one, an array for several, and null for none. */
export function shaped(texts: readonly string[], { type }: Attribute): AttributeValue {
  return type === 'NodeList' || texts.length > 1 ? texts : (texts[0] ?? null);
}

export function escaped(texts: readonly string[], attribute: Attribute): readonly string[] {
  return attribute.escape === 'none' ? texts : texts.map(ESCAPERS[attribute.escape]);
}
