import type { SinkError } from '#shared/base/result/errors.ts';
import { badParameter, validationFailed } from '#shared/base/result/errors.ts';
import { UnfitValue } from '#shared/content/body/body.ts';
import { Filler } from '#shared/content/body/filler.ts';
import { asMoment } from '#shared/content/document/odata-moment.ts';
import { requireLegalCharacters } from '#shared/content/post/legal-characters.ts';
import { holds } from '#shared/content/validation/condition.ts';
import type { FieldFormat, RuleCode } from '#shared/content/validation/rules.ts';
import { rulesOf } from '#shared/content/validation/rules.ts';
import type { Target } from '#shared/io/target/target.ts';
import { requireTarget } from '#shared/io/target/target.ts';
import { expandUrl, type UrlTemplate, unfitReferences } from '#shared/io/target/url-template.ts';
import type { Operation, SchemaCheck, Submission } from '#shared/sending/submission/submission.ts';
import { fieldError } from '../form/describe.ts';
import type { Scope } from '../form/scope.ts';
import { cluesOf } from './clues.ts';
import type { FormRequest, RequestCatalogue } from './request.ts';
import type { OperationSettings } from './schema.ts';
import { schemaCheckIn } from './schema-check.ts';
import { settlingReadIn } from './settle.ts';

const CAUSES: Readonly<Partial<Record<RuleCode, string>>> = {
  number: 'it is not a number',
  boolean: 'it is neither true nor false',
  header: 'a header cannot hold it',
  character: 'it has a character that XML cannot hold',
};

export type Values = Pick<Scope, 'entriesOf' | 'rowsOf' | 'formatOf'>;

export const NO_VALUES: Values = { entriesOf: () => [], rowsOf: () => undefined, formatOf: () => undefined };

/** Makes the same kind of submission that /ddc does. */
export function submissionIn(
  scope: Scope,
  request: FormRequest,
  { targets, profiles, limits }: RequestCatalogue,
  language: string,
): Submission {
  const target = requireTarget(request.target, targets);
  const due = request.operations.filter(({ when }) => when === undefined || holds(when, scope));
  const operations = due.map((operation) => ({
    moment: asMoment(operation.field && scope.formatOf(operation.field)?.kind),
    ...operationOf(operation, scope),
  }));
  const ifMatch = request.ifMatch === undefined ? undefined : scope.textOf(request.ifMatch);
  // "*" would match any version.
  if (ifMatch !== undefined && !/^(W\/)?"[ -~]*"$/.test(ifMatch))
    throw badParameter(`${request.ifMatch} is not an ETag.`);
  const url = urlIn(scope, request, target, language);
  const filler = new Filler(limits, target.settings.odata);
  try {
    const content = request.body?.write(scope, filler);
    const headers = request.headers.fill(scope, filler);
    const clues = request.reply?.errors && cluesOf(scope, request, filler.places, profiles);
    return {
      form: scope.form.name,
      ifMatch,
      content,
      headers,
      clues,
      schema: request.schema && schemaCheckIn(scope, request.schema, editsOf(request, due), language),
      settle: request.settle && settlingReadIn(scope, request.settle, target, targets),
      ...submissionOf(request, target, url, operations),
    };
  } catch (error) {
    throw error instanceof UnfitValue ? refusalOf(error, scope, language) : error;
  }
}

function editsOf({ operations }: FormRequest, due: readonly OperationSettings[]): SchemaCheck['operations'] {
  return operations
    .filter(({ action }) => action !== 'get')
    .map((settings) => ({ operation: operationOf(settings, NO_VALUES), isDue: due.includes(settings) }));
}

function refusalOf({ reference, field, rule }: UnfitValue, { form }: Scope, language: string): SinkError {
  if (field !== undefined && rulesOf(form.rules, field))
    return validationFailed([fieldError(form, field, rule, language)]);
  return badParameter(`${reference} cannot be sent: ${CAUSES[rule] ?? 'it is empty'}.`);
}

export function urlIn(scope: Scope, template: UrlTemplate, target: Target, language: string): URL {
  const [unfit] = unfitReferences(template, scope.textOf);
  if (unfit === undefined) return expandUrl(target.settings, template, scope.textOf);
  const field = scope.fieldOf(unfit);
  throw field === undefined
    ? badParameter(`${unfit} is empty, or cannot be part of an address.`)
    : validationFailed([fieldError(scope.form, field, 'segment', language)]);
}

export function submissionOf(
  { method, template, profile, profileOut = profile, resultHeaders, soapAction, reply }: FormRequest,
  target: Target,
  url: URL,
  operations: readonly Operation[],
): Submission {
  return {
    trusted: true,
    target,
    method,
    url,
    template: template === 'self' ? url.href : template,
    profileIn: profile,
    profileOut,
    operations,
    resultHeaders,
    soapAction,
    reply,
    passback: {},
  };
}

export function operationOf({ field, value, when, ...rest }: OperationSettings, values: Values): Operation {
  if (field === undefined)
    return { field: rest.attribute, values: value ?? [], pinned: true, optional: false, setsAll: true, ...rest };
  const rows = rest.action.startsWith('add') ? values.rowsOf(field)?.map(({ cells }) => cells) : undefined;
  const entries = rows ? [] : values.entriesOf(field);
  // A step's result has not been through a field's rules.
  const all = rows?.flatMap((cells) => [...cells.values()].flat()) ?? entries;
  requireLegalCharacters(all.map((entry) => ({ name: field, value: entry })));
  return {
    field,
    values: entries,
    rows,
    pinned: false,
    optional: true,
    setsAll: true,
    typed: typedPlaceholders(values.formatOf(field)),
    ...rest,
  };
}

function typedPlaceholders(format: FieldFormat | undefined): Set<string> | undefined {
  const isTyped = ({ kind }: FieldFormat): boolean => asMoment(kind) !== undefined || kind === 'number';
  if (format?.kind === 'group')
    return new Set(format.fields.filter((member) => isTyped(member.format)).map(({ name }) => `item.${name}`));
  return format && isTyped(format) ? new Set(['value']) : undefined;
}
