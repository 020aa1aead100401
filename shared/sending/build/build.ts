import type { Limits } from '#shared/base/settings/limits.ts';
import { tracer } from '#shared/base/telemetry/tracing.ts';
import { decodeDocument } from '#shared/base/text/charset.ts';
import { bytesWritten } from '#shared/base/text/long-texts.ts';
import { familyOfType } from '#shared/base/text/media-type.ts';
import type { DocumentFormat, DocumentLimits, ParsedDocument } from '#shared/content/document/document.ts';
import { formatOfText } from '#shared/content/document/format-of.ts';
import { jsonFormat } from '#shared/content/document/json/json-format.ts';
import { parsing } from '#shared/content/document/parsing.ts';
import { SOAP_11_TYPE } from '#shared/content/document/xml/media-type.ts';
import { xmlFormat } from '#shared/content/document/xml/xml-format.ts';
import type { Outline } from '#shared/content/document/xsd/outline.ts';
import { requireLegalCharacters } from '#shared/content/post/legal-characters.ts';
import type { Profiles } from '#shared/content/profile/profile.ts';
import type { Resolver, Resource } from '#shared/io/resolver/resolver.ts';
import { isUsableEtag, UNCOMPRESSED } from '#shared/io/target/etag.ts';
import type { VisitorCredentials } from '#shared/io/target/request.ts';
import { type HeaderMap, mergeHeaders, type OutboundRequest } from '#shared/io/target/request.ts';
import { type BoundOperation, findProfile, type Plan } from '../admit/admit.ts';
import { holdBody } from './body-cost.ts';
import { requireConformance } from './conform.ts';
import { withContentHeaders } from './content-headers.ts';
import { applyEdit, type Edit } from './edit.ts';
import { applyODataEdit } from './odata-edit.ts';
import { PostBudget } from './post-budget.ts';
import { type RecordEdit, restoreEdits, storeEdit } from './record-edit.ts';
import { outlineOfTemplate } from './template-outline.ts';
import { UriReader } from './uri-reader.ts';
import { fillingsOf } from './values.ts';

interface Compiled {
  readonly format: DocumentFormat;
  readonly open: () => ParsedDocument;
}

// A file under `templates` is the same object for every post, so it is parsed once.
const compiledTemplates = new WeakMap<Resource, Compiled>();

/** Sees the template, and then the document after each operation. */
export type Observer = (document: ParsedDocument, after?: BoundOperation) => void;

export interface BuildNeeds {
  readonly limits: Limits;
  readonly resolvers: ReadonlyMap<string, Resolver>;
}

export interface EditNeeds extends BuildNeeds {
  readonly profiles: Profiles;
}

export interface BuiltRequest extends OutboundRequest {
  /** Present where the body is a record that was read and edited. It is stale by the time a queue sends it. */
  readonly edit?: RecordEdit;
}

/** The request that a plan stands for, without credentials. */
export function buildRequest(
  plan: Plan,
  needs: BuildNeeds,
  visitor: VisitorCredentials,
  observe?: Observer,
): Promise<BuiltRequest> {
  return tracer.span('build', () => build(plan, needs, visitor, observe)).then((request) => holdBody(request, visitor));
}

/** The request, with its edit made on the record as it is now. */
export async function editAgain(
  { target, method, url, headers }: OutboundRequest,
  edit: RecordEdit,
  needs: EditNeeds,
  visitor: VisitorCredentials,
): Promise<OutboundRequest> {
  const budget = new PostBudget(needs.limits);
  const profileIn = findProfile(edit.profile, needs.profiles);
  const edits = restoreEdits(edit, needs.profiles);
  const reader = new UriReader(needs.resolvers, visitor, budget);
  const record = await reader.resource(edit.url.href, edit.trusted, 'The record', profileIn?.format.accept);
  const { body } = fill(record, { profileIn, target }, edits, budget);
  const { 'if-match': _stale, ...unguarded } = headers;
  const guarded = edit.keepsVersion ? headers : mergeHeaders(unguarded, versionGuard({ target, method, url }, record));
  return { target, method, url, headers: guarded, body };
}

async function build(
  plan: Plan,
  needs: BuildNeeds,
  visitor: VisitorCredentials,
  observe?: Observer,
): Promise<BuiltRequest> {
  const { target, submission } = plan;
  const { method, url, trusted, content, soapAction, schema } = submission;
  const accept = acceptOf(plan);
  const asked = mergeHeaders(
    accept ? { accept } : {},
    submission.ifMatch ? { 'if-match': submission.ifMatch } : {},
    submission.resultHeaders.some((name) => name.toLowerCase() === 'etag') ? UNCOMPRESSED : undefined,
    submission.headers,
  );
  if (content) {
    const { bytes, secrets, outline } = content;
    if (schema && outline) await requireConformance(bytes, outline, schema, visitor);
    return { target, method, url, headers: withContentHeaders(asked, content, soapAction), body: bytes, secrets };
  }
  if (submission.template === undefined) return { target, method, url, headers: asked };

  const budget = new PostBudget(needs.limits);
  const reader = new UriReader(needs.resolvers, visitor, budget);
  const resource = await reader.resource(submission.template, trusted, 'The template', plan.profileIn?.format.accept);
  const edits: Edit[] = [];
  for (const operation of plan.edits) edits.push(await prepare(operation, trusted, reader, budget));
  const { body, mediaType } = fill(resource, plan, edits, budget, observe);
  if (schema) {
    const outline = (): Outline | undefined => {
      const document = openTemplate(resource, plan.profileIn?.format, needs.limits);
      return document.syntax === 'XML' ? outlineOfTemplate(document, plan, edits, schema, needs.limits) : undefined;
    };
    await requireConformance(body, outline, schema, visitor);
  }
  const filled = {
    bytes: body,
    contentType: target.settings.contentType ?? mediaType,
    isSoap11: mediaType === SOAP_11_TYPE,
  };
  const headers = mergeHeaders(
    versionGuard({ target, method, url }, resource),
    withContentHeaders(asked, filled, soapAction),
  );
  // The visitor's credentials are never stored, so what took them cannot be read again.
  if (!plan.editsRecord || resource.url === undefined || resource.isPersonal)
    return { target, method, url, headers, body };
  const edit: RecordEdit = {
    url: resource.url,
    trusted,
    profile: plan.profileIn?.name,
    edits: edits.map(storeEdit),
    keepsVersion: 'if-match' in asked,
  };
  return { target, method, url, headers, body, edit };
}

// It waits for nothing, so one copy of a template serves every post, and no other post runs while it holds values.
function fill(
  template: Resource,
  { profileIn, target }: Pick<Plan, 'profileIn' | 'target'>,
  edits: readonly Edit[],
  budget: PostBudget,
  observe?: Observer,
): { body: Buffer; mediaType: string } {
  const document = parsing('The template', () => openTemplate(template, profileIn?.format, budget.limits));
  const { odata } = target.settings;
  observe?.(document);
  for (const edit of edits) {
    if (odata) applyODataEdit(document, edit, budget, odata);
    else applyEdit(document, edit, budget);
    observe?.(document, edit.operation);
  }
  const filled = { body: bytesWritten(document.serialise), mediaType: document.mediaType() };
  document.release?.();
  return filled;
}

// A server that speaks both JSON and XML is asked for the one that it is sent.
function acceptOf({ profileOut, submission: { reply, content } }: Plan): string | undefined {
  if (profileOut) return profileOut.format.accept;
  const sent = content && familyOfType(content.contentType);
  if (sent === 'JSON' && reply?.format === undefined) return jsonFormat.accept;
  return reply?.format && (sent === 'XML' ? xmlFormat.accept : reply.format.accept);
}

function versionGuard(
  { target, method, url }: Pick<OutboundRequest, 'target' | 'method' | 'url'>,
  { url: readFrom, etag }: Resource,
): HeaderMap {
  const edits = (method === 'put' || method === 'patch') && readFrom?.href === url.href;
  return edits && isUsableEtag(etag, target) ? { 'if-match': etag } : {};
}

function openTemplate(resource: Resource, wanted: DocumentFormat | undefined, limits: DocumentLimits): ParsedDocument {
  let compiled = compiledTemplates.get(resource);
  if (compiled === undefined || compiled.format !== (wanted ?? compiled.format)) {
    const text = decodeDocument(resource);
    const format = wanted ?? formatOfText(text);
    compiled = { format, open: format.compile(text, limits) };
    compiledTemplates.set(resource, compiled);
  }
  return compiled.open();
}

async function prepare(
  operation: BoundOperation,
  trusted: boolean,
  reader: UriReader,
  budget: PostBudget,
): Promise<Edit> {
  const { action, field, template, templateType } = operation;
  if (action === 'remove') return { operation, fillings: [] };
  const fillings = await fillingsOf(operation, reader, budget);
  if (fillings.length === 0) return { operation, fillings };
  if (template === undefined || templateType === 'text') return { operation, fillings, template };
  const text = await reader.text(template, trusted, `The value template of ${field}`);
  requireLegalCharacters([{ name: field, value: text }]);
  return { operation, fillings, template: text };
}
