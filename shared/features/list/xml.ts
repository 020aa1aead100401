import { SinkError } from '#shared/base/result/errors.ts';
import { forbiddenCharacter } from '#shared/base/text/characters.ts';
import { escapeAttribute, escapeText, XML_DECLARATION } from '#shared/content/document/xml/serialise.ts';
import type { Item } from '#shared/content/profile/provider.ts';
import type { ListPage } from './read-list.ts';

/** Names stand in attributes, because a profile's need not be XML names. Each value has an element of its own. */
export function toXml({ items, properties, total, warnings = [] }: ListPage): string {
  const lines = [
    `<list total="${total}">`,
    `<properties>${elements('property', properties)}</properties>`,
    ...items.map((item) => `<item>${elements('attribute', item)}</item>`),
    ...warnings.map((warning) => `<warning>${escapeText(warning)}</warning>`),
    '</list>',
  ];
  const xml = XML_DECLARATION + lines.join('\n');
  const character = forbiddenCharacter(xml);
  if (character !== undefined)
    throw new SinkError('target_failed', `The data holds ${character}, which XML cannot. Ask for JSON or CSV.`);
  return xml;
}

function elements(tag: string, values: Item): string {
  return Object.entries(values)
    .flatMap(([name, value]) =>
      [value ?? []].flat().map((text) => `<${tag} name="${escapeAttribute(name)}">${escapeText(text)}</${tag}>`),
    )
    .join('');
}
