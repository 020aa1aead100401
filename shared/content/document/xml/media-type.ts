import { SOAP_11, SOAP_12 } from './soap.ts';

/** A SOAP 1.1 service ignores the XML declaration, and goes by the charset alone (WS-I Basic Profile, R1018). */
export const SOAP_11_TYPE = 'text/xml; charset=utf-8';

const MEDIA_TYPES: ReadonlyMap<string | null, string> = new Map([
  ['http://www.w3.org/2005/Atom', 'application/atom+xml'],
  [SOAP_11, SOAP_11_TYPE],
  [SOAP_12, 'application/soap+xml'],
]);

export function mediaTypeOfRoot(namespace: string | null): string {
  return MEDIA_TYPES.get(namespace) ?? 'application/xml';
}
