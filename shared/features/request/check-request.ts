import { SinkError } from '#shared/base/result/errors.ts';
import type { KeyPath } from '#shared/base/settings/report.ts';
import { findNamed } from '#shared/base/settings/report.ts';
import { unknownName } from '#shared/base/text/wording.ts';
import { jsonFormat } from '#shared/content/document/json/json-format.ts';
import { placeholdersIn } from '#shared/content/document/placeholder.ts';
import { fieldsIn } from '#shared/content/validation/condition-tree.ts';
import type { Target } from '#shared/io/target/target.ts';
import { isSegment, referencesIn, type UrlTemplate, untypedProblem } from '#shared/io/target/url-template.ts';
import type { AdmitNeeds } from '#shared/sending/admit/admit.ts';
import { bind, findProfile, refuseVisitorsMarkup } from '#shared/sending/admit/admit.ts';
import type { References } from '../form/references.ts';
import { checkHeaders, checkUse, lacksOffset, NO_OFFSET } from './check-references.ts';
import type { FormRequest } from './request.ts';
import type { OperationSettings } from './schema.ts';
import { checkSettle } from './settle.ts';
import { NO_VALUES, operationOf } from './submission.ts';

/** Checks one call against the project and the names in reach, and gives its target. */
export function checkRequest(
  at: KeyPath,
  request: FormRequest,
  references: References,
  project: AdmitNeeds,
): Target | undefined {
  const { method, template, ifMatch, operations } = request;
  const target = checkUrl(at, request, references, project);
  const { methods = [method, 'get'] } = target?.settings ?? {};
  if (!methods.includes(method)) references.report([...at, 'method'], `The target does not allow ${method}.`);
  if (template === 'self' && !methods.includes('get'))
    references.report([...at, 'template'], 'The target does not allow get.');
  if (request.soapAction !== undefined && template === undefined && request.body?.kind !== 'xml')
    references.report([...at, 'soapAction'], 'A SOAP call needs a template, or body.xml.');
  for (const use of request.body?.uses ?? []) checkUse([...at, 'body'], use, target, references);
  if (request.schema && !sendsXml(request, project))
    references.report([...at, 'schema'], 'A schema is for XML: body.xml, or an XML template.');
  checkHeaders([...at, 'headers'], request.headers, target, references);
  references.useSingle([...at, 'ifMatch'], ifMatch === undefined ? [] : [ifMatch], 'a header');
  for (const [index, operation] of operations.entries()) {
    const key = [...at, 'operations', index];
    checkValues(key, operation, references);
    if (operation.field && !operation.template && lacksOffset(references.rulesOf(operation.field)?.format, target))
      references.warn(key, NO_OFFSET);
  }
  checkOperations(at, request, references, project);
  if (request.settle) {
    checkPathAndQuery([...at, 'settle'], request.settle, target, references);
    checkSettle([...at, 'settle'], request.settle, target, references);
  }
  return target;
}

function sendsXml({ body, template, profile = '' }: FormRequest, { profiles }: AdmitNeeds): boolean {
  if (template === undefined) return body?.kind === 'xml';
  return profiles.get(profile)?.format !== jsonFormat && !/\.json$/i.test(template);
}

export function checkUrl(
  at: KeyPath,
  url: UrlTemplate & { readonly target: string },
  references: References,
  { targets }: AdmitNeeds,
): Target | undefined {
  const target = findNamed(targets, 'target', url.target, [...at, 'target'], references.report);
  if (target?.wildcard) references.report([...at, 'target'], 'A named form needs a target that names one host.');
  checkPathAndQuery(at, url, target, references);
  return target;
}

function checkPathAndQuery(at: KeyPath, url: UrlTemplate, target: Target | undefined, references: References): void {
  const use = (key: KeyPath, text: string): void => {
    references.useSingle([...at, ...key], referencesIn(text), 'a URL');
    const problem = untypedProblem(text, target);
    if (problem !== undefined) references.report([...at, ...key], problem);
  };
  for (const [index, entry] of url.path.entries()) {
    use(['path', index], entry);
    if (!isSegment(entry) || entry.includes('/'))
      references.report(
        [...at, 'path', index],
        'Each entry is one segment: not empty, a dot or two, and with no slash.',
      );
  }
  for (const [name, value] of Object.entries(url.query)) use(['query', name], value);
}

function checkValues(
  key: KeyPath,
  { action, field, when = true, template = '' }: OperationSettings,
  references: References,
): void {
  references.use([...key, 'when'], fieldsIn(when));
  if (field === undefined) return;
  references.use([...key, 'field'], [field]);
  const rows = action.startsWith('add') ? references.rowsOf(field) : undefined;
  for (const placeholder of placeholdersIn(template)) {
    const column = /^item\.(.*?)(\.filename|\.contentType)?$/s.exec(placeholder)?.[1];
    if ((column === undefined) !== (rows === undefined))
      references.report(
        [...key, 'template'],
        `\${item.<name>} fills an add action from a group or a step, and \${value} from anything else.`,
      );
    else if (column !== undefined && rows?.columns?.includes(column) === false)
      references.report([...key, 'template'], unknownName(`value of ${field}`, column, rows.columns));
  }
}

function checkOperations(at: KeyPath, request: FormRequest, references: References, { profiles }: AdmitNeeds): void {
  const attempt = <Found>(key: KeyPath, work: () => Found): Found | undefined => {
    try {
      return work();
    } catch (error) {
      if (!(error instanceof SinkError)) throw error;
      references.report([...at, ...key], error.message);
      return undefined;
    }
  };
  const profileIn = attempt(['profile'], () => findProfile(request.profile, profiles));
  const profileOut =
    request.profileOut === undefined
      ? profileIn
      : attempt(['profileOut'], () => findProfile(request.profileOut, profiles));
  for (const [index, operation] of request.operations.entries()) {
    const key = ['operations', index];
    const reads = operation.action === 'get';
    const profile = reads ? profileOut : profileIn;
    if (((reads && request.profileOut) || request.profile) === undefined)
      references.report([...at, ...key], 'The form needs a profile.');
    if (!reads && request.template === undefined && request.body === undefined)
      references.report([...at, ...key], 'The form needs a template to edit.');
    if (profile) attempt(key, () => refuseVisitorsMarkup(bind(operationOf(operation, NO_VALUES), profile)));
  }
}
