import type { Content } from '#shared/content/body/body.ts';
import { type HeaderMap, mergeHeaders } from '#shared/io/target/request.ts';

/** The headers that were asked for, with those that describe the body. */
export function withContentHeaders(
  asked: HeaderMap,
  { contentType, isSoap11 }: Content,
  soapAction?: string,
): HeaderMap {
  if (contentType.startsWith('application/soap+xml')) {
    const type = soapAction === undefined ? contentType : `${contentType}; action="${soapAction}"`;
    return mergeHeaders(asked, { 'content-type': type });
  }
  if (soapAction !== undefined)
    return mergeHeaders(asked, { 'content-type': contentType, soapaction: `"${soapAction}"` });
  // SOAP 1.1 has the header even where there is no action (WS-I Basic Profile, R2745).
  if (isSoap11) return mergeHeaders(asked, { 'content-type': contentType, soapaction: asked.soapaction ?? '""' });
  return mergeHeaders(asked, { 'content-type': contentType });
}
