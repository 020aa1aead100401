import { Element } from '@xmldom/xmldom';
import type { Fault } from '../document.ts';
import { childrenOf } from './dom.ts';
import { stringValue } from './xpath.ts';

export const XSI = 'http://www.w3.org/2001/XMLSchema-instance';
export const SOAP_11 = 'http://schemas.xmlsoap.org/soap/envelope/';
export const SOAP_12 = 'http://www.w3.org/2003/05/soap-envelope';

export function isSoapNamespace(namespace: string | null | undefined): boolean {
  return namespace === SOAP_11 || namespace === SOAP_12;
}

export function soapFault(root: Element): Fault | undefined {
  if (root.localName !== 'Envelope' || !isSoapNamespace(root.namespaceURI)) return undefined;
  const fault = descend(root, 'Body', 'Fault');
  if (fault?.namespaceURI !== root.namespaceURI) return undefined;
  const reason = descend(fault, 'faultstring') ?? descend(fault, 'Reason', 'Text');
  const code =
    descend(fault, 'faultcode') ?? descend(fault, 'Code', 'Subcode', 'Value') ?? descend(fault, 'Code', 'Value');
  const textOf = (element: Element | undefined): string => (element ? stringValue(element).trim() : '');
  return { code: textOf(code), message: textOf(reason) || 'The target answered with a SOAP fault.' };
}

function descend(from: Element | undefined, ...localNames: readonly string[]): Element | undefined {
  return localNames.reduce(
    (parent, localName) =>
      parent &&
      childrenOf(parent).find((child): child is Element => child instanceof Element && child.localName === localName),
    from,
  );
}
