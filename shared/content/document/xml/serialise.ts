import { CDATASection, Comment, Document, Element, type Node, ProcessingInstruction } from '@xmldom/xmldom';
import type { SetAside } from '#shared/base/text/long-texts.ts';
import { childrenOf, namespacesInScope } from './dom.ts';

// A reader turns a raw CR into LF, and raw white space in an attribute into a space (XML 1.0, 2.11 and 3.3.3).
// xmldom's serialiser writes CR raw.
const REFERENCES: Readonly<Record<string, string>> = {
  '&': '&amp;',
  '<': '&lt;',
  '>': '&gt;',
  '"': '&quot;',
  '\t': '&#9;',
  '\n': '&#10;',
  '\r': '&#13;',
};

export const XML_DECLARATION = '<?xml version="1.0" encoding="UTF-8"?>\n';

export function escapeText(text: string): string {
  if (!/[&<>\r]/.test(text)) return text;
  // Four passes take less time than one that calls a function for each match.
  return text.replace(/&/g, '&amp;').replace(/</g, '&lt;').replace(/>/g, '&gt;').replace(/\r/g, '&#13;');
}

export function escapeAttribute(text: string): string {
  return text.replace(/[&<>"\t\n\r]/g, toReference);
}

/** Writes a node so that it stands alone: an element gets the declarations that it inherits. */
export function serialiseNode(node: Node, setAside?: SetAside): string {
  if (node instanceof Document)
    return childrenOf(node)
      .map((child) => write(child, setAside))
      .join('\n');
  if (!(node instanceof Element)) return write(node, setAside);
  let inherited = '';
  for (const [prefix, uri] of namespacesInScope(node.parentNode)) {
    const name = prefix === '' ? 'xmlns' : `xmlns:${prefix}`;
    if (!node.hasAttribute(name)) inherited += ` ${name}="${escapeAttribute(uri)}"`;
  }
  return writeElement(node, inherited, setAside);
}

function write(node: Node, setAside?: SetAside): string {
  if (node instanceof Element) return writeElement(node, '', setAside);
  if (node instanceof Comment) return `<!--${node.data}-->`;
  if (node instanceof ProcessingInstruction) return `<?${node.target}${node.data && ` ${node.data}`}?>`;
  const text = node instanceof CDATASection ? asSection(node.data) : escapeText(node.nodeValue ?? '');
  return setAside ? setAside(text) : text;
}

function asSection(text: string): string {
  return `<![CDATA[${text.replaceAll(']]>', ']]]]><![CDATA[>').replaceAll('\r', ']]>&#13;<![CDATA[')}]]>`;
}

function writeElement(element: Element, declarations: string, setAside?: SetAside): string {
  let markup = `<${element.tagName}${declarations}`;
  for (const { name, value } of element.attributes) markup += ` ${name}="${escapeAttribute(value)}"`;
  if (element.firstChild === null) return `${markup}/>`;
  const content = childrenOf(element).map((child) => write(child, setAside));
  return `${markup}>${content.join('')}</${element.tagName}>`;
}

function toReference(character: string): string {
  return REFERENCES[character] ?? character;
}
