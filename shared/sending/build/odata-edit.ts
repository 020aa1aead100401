import type { DocumentNode, ParsedDocument } from '#shared/content/document/document.ts';
import {
  isPlainMoment,
  METADATA,
  momentIn,
  type ODataVersion,
  toOData,
  toOData4,
} from '#shared/content/document/odata-moment.ts';
import { escapeAttribute } from '#shared/content/document/xml/serialise.ts';
import { contextOf } from '#shared/content/profile/profile.ts';
import { takesMarkup } from '../admit/admit.ts';
import { applyEdit, type Edit } from './edit.ts';
import type { PostBudget } from './post-budget.ts';

const namespaces = new Map([['m', METADATA]]);
const NULL_MARK = { expression: '@m:null', namespaces };
const TYPE = { expression: '@m:type', namespaces };
const PROPERTY = { expression: 'self::*[ancestor::m:properties]', namespaces };
const NAME = { expression: 'local-name()', namespaces };
const NAMESPACE = { expression: 'namespace-uri()', namespaces };

/** As `applyEdit`, with dates, times and nulls as OData has them. A value template is its author's own form. */
export function applyODataEdit(document: ParsedDocument, edit: Edit, budget: PostBudget, version: ODataVersion): void {
  const { operation, fillings, template } = edit;
  const setsText = operation.action === 'set' && fillings.length > 0 && !takesMarkup(operation);
  const [node] = setsText ? contextOf(operation.profile, document).select(operation.selector) : [];
  if (node === undefined) {
    applyEdit(document, edit, budget);
    return;
  }
  const isXml = document.syntax === 'XML';
  const type = isXml ? node.select(TYPE)[0]?.text() : undefined;
  const sample = node.text()?.trim() ?? '';
  const staysText = template !== undefined || type === 'Edm.String' || (version === 2 && isPlainMoment(sample));
  const moment = staysText ? undefined : (operation.moment ?? momentIn(sample));
  const written = moment
    ? fillings.map((filling) => ({
        ...filling,
        value:
          version === 4
            ? toOData4(filling.value, moment, sample)
            : toOData(filling.value, moment, document.syntax, sample),
      }))
    : fillings;
  applyEdit(document, { ...edit, fillings: written }, budget);

  if (node.text()) {
    // The service would go by the mark, and drop the value.
    if (isXml) node.select(NULL_MARK)[0]?.remove();
  } else if (moment && !isXml) {
    node.setContent({ markup: 'null', namespaces });
  } else if (moment) {
    markAsNull(node, type);
  }
}

function markAsNull(property: DocumentNode, type: string | undefined): void {
  if (property.select(PROPERTY).length === 0) return;
  const name = property.select(NAME)[0]?.text();
  const namespace = escapeAttribute(property.select(NAMESPACE)[0]?.text() ?? '');
  const typed = type === undefined ? '' : ` m:type="${escapeAttribute(type)}"`;
  property.insert('after', [{ markup: `<${name} xmlns="${namespace}"${typed} m:null="true"/>`, namespaces }]);
  property.remove();
}
