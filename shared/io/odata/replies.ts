import type { Fault, ParsedDocument } from '#shared/content/document/document.ts';

const namespaces = new Map([
  ['a', 'http://www.w3.org/2005/Atom'],
  ['m', 'http://schemas.microsoft.com/ado/2007/08/dataservices/metadata'],
]);
const PLACES = {
  JSON: { next: ['d.__next'], code: ['error.code'], message: ['error.message.value', 'error.message'] },
  XML: { next: ["/a:feed/a:link[@rel='next']/@href"], code: ['/m:error/m:code'], message: ['/m:error/m:message'] },
};

/** The link to the next page of a collection, as the service wrote it. */
export function nextLink(document: ParsedDocument): string | undefined {
  return firstText(document, PLACES[document.syntax].next);
}

export function serviceError(document: ParsedDocument): Fault | undefined {
  const message = firstText(document, PLACES[document.syntax].message);
  return message === undefined ? undefined : { code: firstText(document, PLACES[document.syntax].code) ?? '', message };
}

function firstText({ top }: ParsedDocument, expressions: readonly string[]): string | undefined {
  return expressions.map((expression) => top.select({ expression, namespaces })[0]?.text()?.trim()).find(Boolean);
}
