import { badParameter, validationFailed } from '#shared/base/result/errors.ts';
import { requireLegalCharacters } from '#shared/content/post/legal-characters.ts';
import { holds } from '#shared/content/validation/condition.ts';
import type { Target, Targets } from '#shared/io/target/target.ts';
import { requireTarget } from '#shared/io/target/target.ts';
import { expandUrl, type UrlTemplate, unfitReferences } from '#shared/io/target/url-template.ts';
import type { Operation, Submission } from '#shared/sending/submission/submission.ts';
import type { Scope } from '../form/scope.ts';
import { fieldError } from '../form/validate-form.ts';
import type { OperationSettings, RequestSettings } from './schema.ts';

export type Values = Pick<Scope, 'entriesOf' | 'rowsOf'>;

/** Makes the same submission that /ddc would. */
export function submissionIn(scope: Scope, request: RequestSettings, targets: Targets, language: string): Submission {
  const target = requireTarget(request.target, targets);
  const due = request.operations.filter(({ when }) => when === undefined || holds(when, scope));
  const operations = due.map((operation) => operationOf(operation, scope));
  const ifMatch = request.ifMatch === undefined ? undefined : scope.textOf(request.ifMatch);
  // "*" would match any version.
  if (ifMatch !== undefined && !/^(W\/)?"[ -~]*"$/.test(ifMatch))
    throw badParameter(`${request.ifMatch} is not an ETag.`);
  return {
    form: scope.form.name,
    ifMatch,
    ...submissionOf(request, target, urlIn(scope, request, target, language), operations),
  };
}

export function urlIn(scope: Scope, template: UrlTemplate, target: Target, language: string): URL {
  const [unfit] = unfitReferences(template, scope.textOf);
  if (unfit === undefined) return expandUrl(target.settings.url, template, scope.textOf);
  const field = scope.fieldOf(unfit);
  throw field === undefined
    ? badParameter(`${unfit} is empty, or cannot be part of an address.`)
    : validationFailed([fieldError(scope.form, field, 'segment', language)]);
}

export function submissionOf(
  { method, template, profile, profileOut = profile, resultHeaders, soapAction }: RequestSettings,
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
    passback: {},
  };
}

export function operationOf({ field, value, when, ...rest }: OperationSettings, values: Values): Operation {
  if (field === undefined)
    return { field: rest.attribute, values: value ?? [], pinned: true, optional: false, ...rest };
  const rows = rest.action.startsWith('add') ? values.rowsOf(field)?.map(({ cells }) => cells) : undefined;
  const entries = rows ? [] : values.entriesOf(field);
  // A step's result has not been through a field's rules.
  const all = rows?.flatMap((cells) => [...cells.values()].flat()) ?? entries;
  requireLegalCharacters(all.map((entry) => ({ name: field, value: entry })));
  return { field, values: entries, rows, pinned: false, optional: true, ...rest };
}
