import type { DocumentLimits } from '#shared/content/document/document.ts';
import { XML_DECLARATION } from '#shared/content/document/xml/serialise.ts';
import { xmlFormat } from '#shared/content/document/xml/xml-format.ts';
import type { DataPage } from './data-page.ts';

const MEDIA_TYPES: Readonly<Record<string, string>> = { html: 'text/html', text: 'text/plain' };

export function isShaped({ stylesheet, settings }: DataPage): boolean {
  return stylesheet !== undefined || settings.resultXPath !== undefined;
}

/** The XML answer after the page's stylesheet and result XPath. */
export async function shape(
  xml: string,
  { stylesheet, settings }: DataPage,
  limits: DocumentLimits,
): Promise<{ type: string; body: string }> {
  const { text, method } = stylesheet
    ? await (await import('./xslt.ts')).transform(xml, stylesheet, limits)
    : { text: xml, method: 'xml' };
  if (settings.resultXPath === undefined) return { type: MEDIA_TYPES[method] ?? 'application/xml', body: text };
  const nodes = xmlFormat
    .compile(text, limits)()
    .top.select({ expression: settings.resultXPath, namespaces: new Map() });
  const parts = nodes.map((node) => node.markup());
  if (!parts.some((part) => part.startsWith('<')))
    return { type: 'text/plain', body: nodes.map((node) => node.text()).join('\n') };
  // Always the same root, so that the answer's shape does not depend on how many there are.
  return { type: 'application/xml', body: `${XML_DECLARATION}<result>${parts.join('')}</result>` };
}
