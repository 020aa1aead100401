import type { DocumentNode, Fault, ParsedDocument } from '#shared/content/document/document.ts';
import { METADATA } from '#shared/content/document/odata-moment.ts';
import { LONGEST_MESSAGE, MOST_MESSAGES, type TargetMessage } from '#shared/content/reply/messages.ts';

const namespaces = new Map([
  ['a', 'http://www.w3.org/2005/Atom'],
  ['m', METADATA],
]);
const PLACES = {
  JSON: {
    next: ['d.__next', '["@odata.nextLink"]'],
    error: ['error'],
    code: ['code'],
    message: ['message.value', 'message'],
    details: ['innererror.errordetails.errordetail', 'innererror.errordetails', 'details'],
    target: ['target', 'propertyref'],
    severity: ['severity'],
  },
  XML: {
    next: ["/a:feed/a:link[@rel='next']/@href"],
    error: ['/m:error'],
    code: ['m:code'],
    message: ['m:message'],
    details: ['m:innererror/m:errordetails/m:errordetail'],
    target: ['m:target', 'm:propertyref'],
    severity: ['m:severity'],
  },
};

/** The link to the next page of a collection. */
export function nextLink({ top, syntax }: ParsedDocument): DocumentNode | undefined {
  return firstNodes(top, PLACES[syntax].next)[0];
}

/** What the relative links of a v4 reply start from (JSON Format, 4.3). */
export function contextUrl({ top }: ParsedDocument, page: URL): URL | undefined {
  const context = top.members()?.get('@odata.context')?.text();
  return context ? (URL.parse(context, page.href) ?? undefined) : undefined;
}

/** SAP's own message is often just "An exception was raised", and the causes are among its details. */
export function serviceError(document: ParsedDocument): Fault | undefined {
  const places = PLACES[document.syntax];
  const [error] = firstNodes(document.top, places.error);
  const texts = [...new Set(serviceMessages(document).map(({ text }) => text))];
  if (error === undefined || texts.length === 0) return undefined;
  const sentences = texts.length === 1 ? texts : texts.map((text) => (/[.!?:]$/.test(text) ? text : `${text}.`));
  return { code: firstText(error, places.code), message: sentences.join(' ') };
}

/** The error's own message and those of its details, each with the property that it is about. */
export function serviceMessages({ top, syntax }: ParsedDocument): (TargetMessage & { text: string })[] {
  const places = PLACES[syntax];
  const [error] = firstNodes(top, places.error);
  if (error === undefined) return [];
  const causes = firstNodes(error, places.details)
    .flatMap((node) => node.values())
    .filter((detail) => !/^(warning|info|success)/i.test(firstText(detail, places.severity)) && !isMild(detail))
    // The gateway adds an entry for its own exception class, which says nothing more.
    .filter((detail) => !firstText(detail, places.code).startsWith('/IWBEP/CX_'));
  const messages = [error, ...causes].slice(0, MOST_MESSAGES).map((node) => ({
    text: firstText(node, places.message).slice(0, LONGEST_MESSAGE),
    field: pathOf(firstText(node, places.target)),
  }));
  // The error often repeats one of its details, with or without the target.
  return messages.filter(
    ({ text, field }, index) =>
      text !== '' &&
      !messages.some((other, at) => other.text === text && (other.field === field ? at < index : field === undefined)),
  );
}

// In v4, SAP grades a message from 1 for a success to 4 for an error, under whatever alias its vocabulary has.
function isMild(detail: DocumentNode): boolean {
  return [...(detail.members() ?? [])].some(
    ([name, grade]) => name.endsWith('.numericSeverity') && Number(grade.text()) < 4,
  );
}

/** A target such as Items[1]/Quantity, as a dotted path. A row that is named by its key cannot be told from the others. */
function pathOf(target: string): string | undefined {
  const path = target.replace(/^\/[^/]*/, '').replace(/^\//, '');
  return path === '' || path.includes('(') ? undefined : path.replaceAll('/', '.');
}

function firstNodes(from: DocumentNode, expressions: readonly string[]): DocumentNode[] {
  return (
    expressions.map((expression) => from.select({ expression, namespaces })).find(({ length }) => length > 0) ?? []
  );
}

function firstText(from: DocumentNode, expressions: readonly string[]): string {
  return firstNodes(from, expressions)[0]?.text()?.trim() ?? '';
}
