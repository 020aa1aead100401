import type { Description } from './model.ts';
import { readOData } from './odata/read-odata.ts';
import { readOpenApi } from './openapi/read-openapi.ts';
import { refusal } from './refusal.ts';
import { readJsonSample, readXmlSample } from './sample/read-sample.ts';
import { Documents, type Permissions } from './source/documents.ts';
import { isOpenApi } from './source/structured.ts';
import { readXml } from './source/xml.ts';
import { readWsdl } from './wsdl/read-wsdl.ts';
import { isSchema } from './xsd/load-schemas.ts';
import { readXsd } from './xsd/read-xsd.ts';

/** Tells a description's kind by its content, whatever its file is called. */
export async function readDescription(url: URL, permissions: Permissions): Promise<Description> {
  const documents = new Documents(url, permissions);
  const document = await documents.entry();
  const { file, text } = document;
  if (text.trim() === '') throw refusal({ file, line: 1 }, 'It is empty.');
  if (!/^\s*</.test(text)) return isOpenApi(document) ? readOpenApi(document, documents) : readJsonSample(document);
  if (/^\s*(<\?xml[^>]*>\s*)?<(!doctype html|html)\b/i.test(text.slice(0, 1000)))
    throw refusal(
      { file, line: 1 },
      'This is a web page. A description is often at ?wsdl, /$metadata or /openapi.json.',
    );
  const root = readXml(document);
  const { name, namespace } = root;
  if (isSchema(root)) return readXsd(document, documents);
  if (name === 'definitions' || (name === 'description' && namespace.endsWith('/wsdl')))
    return readWsdl(document, documents);
  if (name === 'Edmx') return readOData(document);
  return readXmlSample(document);
}
