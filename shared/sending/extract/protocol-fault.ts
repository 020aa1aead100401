import { SinkError } from '#shared/base/result/errors.ts';
import type { Limits } from '#shared/base/settings/limits.ts';
import type { DocumentNode, Fault, Namespaces, ParsedDocument } from '#shared/content/document/document.ts';
import { jsonFormat } from '#shared/content/document/json/json-format.ts';
import { xmlFormat } from '#shared/content/document/xml/xml-format.ts';
import { serviceError } from '#shared/io/odata/replies.ts';
import type { OutboundRequest, Reply } from '#shared/io/target/request.ts';
import { isPackage } from './mtom.ts';
import { openReply } from './open-reply.ts';

const NO_NAMESPACES: Namespaces = new Map();

/** A failure in the words of a protocol that formsink knows. */
export interface ProtocolFault extends Fault {
  /** For the log. */
  readonly kind: 'soap fault' | 'xml-rpc fault' | 'json-rpc error' | 'graphql errors' | 'odata error';
  readonly document: ParsedDocument;
}

/** All but OData's can come under any status. Most replies are no fault, and are not parsed to find that out. */
export function protocolFault(
  request: OutboundRequest,
  reply: Reply,
  accepted: boolean,
  limits: Limits,
): ProtocolFault | undefined {
  const { body } = reply;
  const isOData = request.target.settings.odata && !accepted;
  const isJson = /^(\xef\xbb\xbf)?\s*[[{]/.test(body.toString('latin1', 0, 256));
  const words = isJson ? ['"error'] : ['Fault', 'methodResponse'];
  // The search would miss in UTF-16 or UTF-32, which have zero bytes, and in a part that is encoded.
  const isOpaque = body.subarray(0, 4).includes(0) || isPackage(reply.headers['content-type']);
  if (!isOData && !isOpaque && !words.some((word) => body.includes(word))) return undefined;
  const document = openReply(reply, isJson ? jsonFormat : xmlFormat, limits);
  if (document instanceof SinkError) return undefined;

  const found = (kind: ProtocolFault['kind'], fault: Fault | undefined): ProtocolFault | undefined =>
    fault && { ...fault, kind, document };
  if (isOData) return found('odata error', serviceError(document));
  if (!isJson) return found('soap fault', document.fault()) ?? found('xml-rpc fault', xmlRpcFault(document));
  return (
    found('json-rpc error', jsonRpcError(document)) ?? found('graphql errors', graphQlErrors(document, request, limits))
  );
}

function xmlRpcFault({ top }: ParsedDocument): Fault | undefined {
  const select = (expression: string): DocumentNode | undefined =>
    top.select({ expression, namespaces: NO_NAMESPACES })[0];
  if (select('/methodResponse/fault') === undefined) return undefined;
  const member = (name: string): string =>
    select(`/methodResponse/fault//member[name='${name}']/value`)?.text()?.trim() ?? '';
  return { code: member('faultCode'), message: member('faultString') || 'The target answered with an XML-RPC fault.' };
}

/** A batch is refused if each of its calls is. */
function jsonRpcError({ top }: ParsedDocument): Fault | undefined {
  const faults = top.values().map((answer) => {
    const members = answer.members();
    const error = members?.get('error');
    if (error === undefined) return undefined;
    // Version 1.0 does not name itself, and has a null in place of the result.
    const isRpc = members?.has('jsonrpc') || (members?.has('id') && members.get('result')?.markup() === 'null');
    return isRpc && !error.isBlank() ? faultOf(error, error.members()?.get('code')) : undefined;
  });
  return faults.includes(undefined) ? undefined : faults[0];
}

/** A mutation whose field may be null fails as `{ "data": { "add": null } }`, which is no data either. */
function graphQlErrors({ top }: ParsedDocument, { body }: OutboundRequest, limits: Limits): Fault | undefined {
  const errors = top.members()?.get('errors');
  if (errors === undefined || !body?.includes('"query"')) return undefined;
  const asked = openReply({ body, headers: {} }, jsonFormat, limits);
  if (asked instanceof SinkError || !asked.top.members()?.has('query')) return undefined;
  const [error] = errors.values();
  if (error === undefined) return undefined;
  const data = top.members()?.get('data')?.members()?.values() ?? [];
  if ([...data].some((value) => value.text() !== undefined)) return undefined;
  return faultOf(error, error.members()?.get('extensions')?.members()?.get('code'));
}

function faultOf(error: DocumentNode, code: DocumentNode | undefined): Fault {
  const members = error.members();
  const message = members ? members.get('message')?.text() : error.text();
  return { code: code?.text() ?? '', message: message || 'The target answered with an error.' };
}
