import { SOAP_11, SOAP_12 } from './soap.ts';

const MEDIA_TYPES: ReadonlyMap<string | null, string> = new Map([
  ['http://www.w3.org/2005/Atom', 'application/atom+xml'],
  [SOAP_11, 'text/xml'],
  [SOAP_12, 'application/soap+xml'],
]);

export function mediaTypeOfRoot(namespace: string | null): string {
  return MEDIA_TYPES.get(namespace) ?? 'application/xml';
}
