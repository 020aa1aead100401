import type { DocumentFormat, Fault, ParsedDocument } from '#shared/content/document/document.ts';

const namespaces = new Map([
  ['a', 'http://www.w3.org/2005/Atom'],
  ['m', 'http://schemas.microsoft.com/ado/2007/08/dataservices/metadata'],
]);
const PLACES = {
  JSON: { next: ['d.__next'], code: ['error.code'], message: ['error.message.value', 'error.message'] },
  XML: { next: ["/a:feed/a:link[@rel='next']/@href"], code: ['/m:error/m:code'], message: ['/m:error/m:message'] },
};

/** The link to the next page of a collection, as the service wrote it. */
export function nextLink(document: ParsedDocument, { name }: DocumentFormat): string | undefined {
  return firstText(document, PLACES[name].next);
}

export function serviceError(document: ParsedDocument, { name }: DocumentFormat): Fault | undefined {
  const message = firstText(document, PLACES[name].message);
  return message === undefined ? undefined : { code: firstText(document, PLACES[name].code) ?? '', message };
}

function firstText({ top }: ParsedDocument, expressions: readonly string[]): string | undefined {
  return expressions.map((expression) => top.select({ expression, namespaces })[0]?.text()?.trim()).find(Boolean);
}
