import { parseHttpUrl } from '#shared/base/http/syntax.ts';
import type { Service } from '../model.ts';
import type { SourceDocument } from '../source/documents.ts';
import type { Metadata } from './metadata.ts';

const METADATA_PATH = /\/(\$|%24)metadata\/?$/;

export function serviceOf(document: SourceDocument, { schemas, version, isAbap }: Metadata): Service {
  // SAP's gateway writes the document's address into it, so a saved copy has it too.
  const links = schemas.flatMap((schema) => schema.children('link'));
  const self = links.find((link) => link.attribute('rel') === 'self')?.attribute('href');
  const address = [document.url.href, self ?? '']
    .map(parseHttpUrl)
    .find((url) => url && METADATA_PATH.test(url.pathname));
  const schema = schemas.find((each) => each.child('EntityContainer'));
  return {
    name:
      schema
        ?.attribute('Namespace')
        ?.replace(/\.v\d+$/, '')
        .split('.')
        .at(-1) || 'odata',
    url: address && address.origin + address.pathname.replace(METADATA_PATH, '/').replace(/^\/+/, '/'),
    auth: isAbap ? { type: 'basic' } : undefined,
    odata: version,
  };
}
