import type { ConfigError } from '#shared/base/settings/problem.ts';
import type { Description, RequestModel } from '../model.ts';
import { Names } from '../plan/words.ts';
import { refusal } from '../refusal.ts';
import type { Documents, SourceDocument } from '../source/documents.ts';
import { readXml, type XmlElement } from '../source/xml.ts';
import { helpOf } from '../xsd/documentation.ts';
import { withImports } from '../xsd/load-schemas.ts';
import { SchemaSet } from '../xsd/schema-set.ts';
import { type BoundOperation, boundOperations, encodedBodyOf } from './bindings.ts';
import { type Definitions, loadDefinitions } from './definitions.ts';
import { requestFor } from './request.ts';

/** A WSDL does not say which operations write, so all are listed. Its schemas are read when one is chosen. */
export async function readWsdl(document: SourceDocument, documents: Documents): Promise<Description> {
  const root = readXml(document);
  const definitions = await loadDefinitions(root, documents);
  const bound = boundOperations(definitions);
  if (bound.length === 0) throw nothingToCall(root, definitions);
  const [encoded, ...others] = bound.map(({ concrete }) => encodedBodyOf(concrete));
  if (encoded && !others.includes(undefined)) throw encodingRefusal(encoded);

  let loading: Promise<SchemaSet> | undefined;
  const read = async (operation: BoundOperation): Promise<RequestModel> => {
    const body = encodedBodyOf(operation.concrete);
    if (body) throw encodingRefusal(body);
    loading ??= withImports(definitions.schemas, documents).then((schemas) => new SchemaSet(schemas));
    return requestFor(operation, definitions, await loading);
  };
  return {
    operations: Array.from(byDistinctNames(bound), ([name, operation]) => ({
      name,
      summary: helpOf(operation.abstract),
      read: (): Promise<RequestModel> => read(operation),
    })),
  };
}

/** A name that several port types have gets the port type's before it, and an overloaded one a number after it. */
function byDistinctNames(operations: readonly BoundOperation[]): Map<string, BoundOperation> {
  const owners = new Map<string, Set<XmlElement | undefined>>();
  for (const { abstract } of operations)
    owners.set(nameOf(abstract), (owners.get(nameOf(abstract)) ?? new Set()).add(abstract.parent));
  const names = new Names();
  const named = new Map<string, BoundOperation>();
  for (const operation of operations) {
    const { abstract } = operation;
    const isShared = owners.get(nameOf(abstract))?.size !== 1;
    const stem = isShared ? `${nameOf(abstract.parent)}.${nameOf(abstract)}` : nameOf(abstract);
    named.set(names.unique(stem, '.'), operation);
  }
  return named;
}

function nameOf(node: XmlElement | undefined): string {
  return node?.attribute('name') ?? '';
}

function nothingToCall(root: XmlElement, definitions: Definitions): ConfigError {
  for (const binding of definitions.all('binding')) definitions.get('portType', binding, 'type');
  return refusal(
    root.place,
    'It binds no operation to SOAP. Import the WSDL that has the SOAP binding and the service.',
  );
}

function encodingRefusal({ place }: XmlElement): ConfigError {
  return refusal(
    place,
    'SOAP encoding (use="encoded") is not supported. Ask for a literal WSDL, or import a sample request instead.',
  );
}
