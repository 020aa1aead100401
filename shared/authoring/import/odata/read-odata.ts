import type { Body, Description, Member, Operation, RequestModel } from '../model.ts';
import { refusal } from '../refusal.ts';
import type { SourceDocument } from '../source/documents.ts';
import { readXml, type XmlElement } from '../source/xml.ts';
import { Annotations, constantIn, type Terms } from './annotations.ts';
import { Metadata, nameOf, vendorAttribute } from './metadata.ts';
import { notesOn } from './notes.ts';
import { replyOf } from './reply.ts';
import { serviceOf } from './service.ts';
import { constant, Shapes } from './shapes.ts';

const INSERT = 'Capabilities.InsertRestrictions';
// Asked for plain JSON, a v3 service would speak its own kind, and not that of v2.
const VERBOSE_JSON = 'application/json;odata=verbose';

/** Each entity set that takes new entities is an operation. */
export async function readOData(document: SourceDocument): Promise<Description> {
  const root = readXml(document);
  const metadata = new Metadata(root);
  const annotations = new Annotations(metadata);
  const containers = metadata.schemas.flatMap((schema) => schema.children('EntityContainer'));
  const main = containers.find((each) => vendorAttribute(each, 'IsDefaultEntityContainer') === 'true') ?? containers[0];
  const sets = containers.flatMap((container) => container.children('EntitySet'));
  const operations = new Map<string, Operation>();
  for (const set of sets) {
    const terms = annotations.of(set);
    if (!nameOf(set) || !isCreatable(terms)) continue;
    const name = set.parent && set.parent !== main ? `${nameOf(set.parent)}.${nameOf(set)}` : nameOf(set);
    const type = metadata.find(set.attribute('EntityType'));
    const summary = terms.label ?? (type && annotations.of(type).label);
    operations.set(name, { name, summary, read: async () => requestFor(set, name, metadata, annotations) });
  }
  if (operations.size > 0) return { operations: [...operations.values()] };
  throw refusal(
    (main ?? root).place,
    sets.length === 0
      ? 'This service has no entity sets, so there is nothing that a form could create.'
      : 'No entity set of this service is creatable, so there is nothing that a form could create.',
  );
}

function isCreatable(terms: Terms): boolean {
  return terms.sap('creatable') !== 'false' && constantIn(terms.member(INSERT, 'Insertable')) !== 'false';
}

function requestFor(set: XmlElement, name: string, metadata: Metadata, annotations: Annotations): RequestModel {
  const type = metadata.require(set, 'EntityType');
  const terms = annotations.of(set, type);
  const isMedia = metadata.lineageOf(type).some((each) => vendorAttribute(each, 'HasStream') === 'true');
  const client = set.document.url.searchParams.get('sap-client');
  const clientNote =
    'The sap-client of the $metadata URL is in query. To use it for all forms, make it a header of the target.';
  const mediaNote = 'The set holds files, so the form sends one. Many services want its name in a Slug header.';
  return {
    place: set.place,
    title: terms.label,
    help: terms.help,
    service: serviceOf(set.document, metadata),
    method: 'post',
    creates: true,
    path: [[name]],
    query: client ? [constant('sap-client', client)] : [],
    headers: headersOf(metadata),
    body: isMedia ? fileBody() : entityBody(type, terms, metadata, annotations),
    reply: replyOf(type, metadata),
    notes: [...(isMedia ? [mediaNote] : notesOn(set, type, metadata, annotations)), ...(client ? [clientNote] : [])],
  };
}

function headersOf(metadata: Metadata): Member[] {
  // Some v4 services answer a create with no content unless they are asked.
  if (metadata.version === 4) return [constant('Prefer', 'return=representation')];
  return isV3(metadata) ? [constant('Accept', VERBOSE_JSON)] : [];
}

function fileBody(): Body {
  return {
    kind: 'file',
    root: { kind: 'member', name: 'file', min: 1, max: 1, shape: { kind: 'value', type: 'file' } },
  };
}

function entityBody(type: XmlElement, terms: Terms, metadata: Metadata, annotations: Annotations): Body {
  const isFlat = constantIn(terms.member('Capabilities.DeepInsertSupport', 'Supported')) === 'false';
  const unsent = [
    ...terms.paths(INSERT, 'NonInsertableProperties'),
    ...terms.paths(INSERT, 'NonInsertableNavigationProperties'),
    ...(isFlat ? metadata.membersOf(type, 'NavigationProperty').map(nameOf) : []),
  ];
  const required = terms.paths(INSERT, 'RequiredProperties');
  const shape = new Shapes(metadata, annotations).structured(type, { unsent, required });
  return {
    kind: 'json',
    contentType: jsonTypeOf(metadata),
    root: { kind: 'member', name: nameOf(type), min: 1, max: 1, shape },
  };
}

function jsonTypeOf(metadata: Metadata): string | undefined {
  if (metadata.version === 2) return isV3(metadata) ? VERBOSE_JSON : undefined;
  // It lets Int64 and Decimal be strings. As numbers, a service in JavaScript would lose their last digits.
  return /Edm\.(Int64|Decimal)\b/.test(metadata.schemas[0]?.document.text ?? '')
    ? 'application/json;IEEE754Compatible=true'
    : undefined;
}

function isV3({ schemas: [schema] }: Metadata): boolean {
  const services = schema?.parent;
  return ['MaxDataServiceVersion', 'DataServiceVersion'].some(
    (name) => services && vendorAttribute(services, name) === '3.0',
  );
}
