import { appendTo } from '#shared/base/collections/append.ts';
import { parseHttpUrl } from '#shared/base/http/syntax.ts';
import { SOAP_11, SOAP_12 } from '#shared/content/document/xml/soap.ts';
import type { XmlElement } from '../source/xml.ts';
import type { Definitions } from './definitions.ts';
import { addressingIn, assertionsOn, needsMessageSecurity } from './policy.ts';

const ENVELOPES: ReadonlyMap<string, string> = new Map([
  ['http://schemas.xmlsoap.org/wsdl/soap/', SOAP_11],
  ['http://schemas.xmlsoap.org/wsdl/soap12/', SOAP_12],
]);

/** A SOAP binding, at one of its ports. */
interface Endpoint {
  readonly binding: XmlElement;
  readonly port?: XmlElement;
  readonly url?: string;
  /** The namespace of its envelopes. */
  readonly envelope: string;
}

export interface BoundOperation extends Endpoint {
  /** In the port type, which names its messages. */
  readonly abstract: XmlElement;
  /** In the binding, which says how they are sent. */
  readonly concrete: XmlElement;
}

/** Each operation that a client can call over SOAP, once, by the binding that suits a form best. */
export function boundOperations(definitions: Definitions): BoundOperation[] {
  const chosen = new Map<XmlElement, BoundOperation>();
  for (const endpoint of endpointsOf(definitions)) {
    const declared = new Map<string | undefined, XmlElement[]>();
    for (const each of definitions.find('portType', endpoint.binding, 'type')?.children('operation') ?? [])
      appendTo(declared, each.attribute('name'), each);
    for (const concrete of endpoint.binding.children('operation')) {
      const abstract = takeMatching(declared.get(concrete.attribute('name')) ?? [], concrete);
      // With the output first, it is the service that calls.
      if (abstract?.children().find(({ name }) => name === 'input' || name === 'output')?.name !== 'input') continue;
      const rival = chosen.get(abstract);
      if (rival === undefined || (encodedBodyOf(rival.concrete) && !encodedBodyOf(concrete)))
        chosen.set(abstract, { ...endpoint, abstract, concrete });
    }
  }
  return [...chosen.values()];
}

/** The `soap:body` or `soap:header` elements of an input or output, also where it has attachments. */
export function soapElements(direction: XmlElement | undefined, name: 'body' | 'header'): XmlElement[] {
  const holders = [direction, ...(direction?.child('multipartRelated')?.children('part') ?? [])];
  return holders.flatMap((holder) => holder?.children(name) ?? []);
}

export function encodedBodyOf(concrete: XmlElement): XmlElement | undefined {
  return soapElements(concrete.child('input'), 'body').find((body) => body.attribute('use') === 'encoded');
}

/** Operations of one name differ in their inputs' names, or else only in their order. */
function takeMatching(overloads: XmlElement[], concrete: XmlElement): XmlElement | undefined {
  const input = concrete.child('input')?.attribute('name');
  const index = overloads.findIndex((each) => each.child('input')?.attribute('name') === input);
  return overloads.splice(Math.max(0, index), 1)[0];
}

/** The best first. */
function endpointsOf(definitions: Definitions): Endpoint[] {
  const ports = new Map<XmlElement | undefined, XmlElement>();
  for (const port of definitions.all('service').flatMap((service) => service.children('port'))) {
    const binding = definitions.find('binding', port, 'binding');
    const rival = ports.get(binding);
    if (rival === undefined || (!isSecure(urlOf(rival)) && isSecure(urlOf(port)))) ports.set(binding, port);
  }
  return definitions
    .all('binding')
    .flatMap((binding) => {
      const envelope = ENVELOPES.get(binding.child('binding')?.namespace ?? '');
      const port = ports.get(binding);
      if (envelope === undefined) return [];
      const endpoint = { binding, port, envelope, url: port && urlOf(port) };
      return { endpoint, drawbacks: drawbacksOf(endpoint, definitions) };
    })
    .sort((a, b) => a.drawbacks.localeCompare(b.drawbacks))
    .map(({ endpoint }) => endpoint);
}

/** A digit for each, the gravest first. */
function drawbacksOf({ binding, url, envelope }: Endpoint, definitions: Definitions): string {
  const assertions = assertionsOn([binding], definitions);
  const isAddressed = addressingIn(assertions) !== undefined;
  return [!url, needsMessageSecurity(assertions), !isSecure(url), isAddressed, envelope === SOAP_12]
    .map(Number)
    .join('');
}

function urlOf(port: XmlElement): string | undefined {
  return parseHttpUrl(port.child('address')?.attribute('location') ?? '')?.href;
}

function isSecure(url: string | undefined): boolean {
  return url?.startsWith('https:') ?? false;
}
