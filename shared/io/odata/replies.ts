import type { DocumentNode, Fault, ParsedDocument } from '#shared/content/document/document.ts';
import { METADATA } from '#shared/content/document/odata-moment.ts';

const namespaces = new Map([
  ['a', 'http://www.w3.org/2005/Atom'],
  ['m', METADATA],
]);
const PLACES = {
  JSON: {
    next: ['d.__next'],
    error: ['error'],
    code: ['code'],
    message: ['message.value', 'message'],
    details: ['innererror.errordetails.errordetail', 'innererror.errordetails'],
    severity: ['severity'],
  },
  XML: {
    next: ["/a:feed/a:link[@rel='next']/@href"],
    error: ['/m:error'],
    code: ['m:code'],
    message: ['m:message'],
    details: ['m:innererror/m:errordetails/m:errordetail'],
    severity: ['m:severity'],
  },
};

/** The link to the next page of a collection. */
export function nextLink({ top, syntax }: ParsedDocument): DocumentNode | undefined {
  return firstNodes(top, PLACES[syntax].next)[0];
}

/** SAP's own message is often just "An exception was raised", and the causes are among its details. */
export function serviceError({ top, syntax }: ParsedDocument): Fault | undefined {
  const places = PLACES[syntax];
  const [error] = firstNodes(top, places.error);
  if (error === undefined) return undefined;
  const causes = firstNodes(error, places.details)
    .flatMap((node) => node.values())
    .filter((detail) => !/^(warning|info|success)/i.test(firstText(detail, places.severity)))
    // The gateway adds an entry for its own exception class, which says nothing more.
    .filter((detail) => !firstText(detail, places.code).startsWith('/IWBEP/CX_'));
  const texts = [...new Set([error, ...causes].map((node) => firstText(node, places.message)))].filter(Boolean);
  if (texts.length === 0) return undefined;
  const sentences = texts.length === 1 ? texts : texts.map((text) => (/[.!?:]$/.test(text) ? text : `${text}.`));
  return { code: firstText(error, places.code), message: sentences.join(' ') };
}

function firstNodes(from: DocumentNode, expressions: readonly string[]): DocumentNode[] {
  return (
    expressions.map((expression) => from.select({ expression, namespaces })).find(({ length }) => length > 0) ?? []
  );
}

function firstText(from: DocumentNode, expressions: readonly string[]): string {
  return firstNodes(from, expressions)[0]?.text()?.trim() ?? '';
}
