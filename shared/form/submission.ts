import type { Config } from '../config/config.ts';
import type { User } from '../identity/user.ts';
import type { Target } from '../outbound/target.ts';
import { expandUrl, type UrlTemplate, unfitReferences } from '../outbound/url-template.ts';
import { forbiddenIn, requireLegalCharacters } from '../pipeline/validate.ts';
import { type FieldError, SinkError, validationFailed } from '../protocol/errors.ts';
import { badParameter } from '../protocol/parameters.ts';
import { type PostedForm, requireReadable, type Upload } from '../protocol/posted-form.ts';
import type { Operation, Submission } from '../protocol/submission.ts';
import { unknownName } from '../text/wording.ts';
import { holds } from '../validation/condition.ts';
import { findField } from '../validation/description.ts';
import { FormCheck } from '../validation/form-check.ts';
import { parseCell } from '../validation/rows.ts';
import { type RuleCode, rulesOf } from '../validation/rules.ts';
import { describeForm } from './describe.ts';
import { entriesOf } from './entries.ts';
import type { NamedForm } from './form.ts';
import { createMatcher } from './pattern.ts';
import type { OperationSettings, RequestSettings } from './request-schema.ts';
import { Scope } from './scope.ts';

export type Values = Pick<Scope, 'entriesOf' | 'rowsOf'>;

/** Checks a post against the form's rules, and gives its values. */
export function validateForm(form: NamedForm, posted: PostedForm, language: string, user?: User): Scope {
  requireReadable(
    posted,
    (name) => rulesOf(form.rules, name) !== undefined || form.rules.has(name.replace(/\[.*/s, '')),
  );
  requireReadableRows(form, posted);
  const entries = entriesOf(form, posted);
  const check = new FormCheck<Upload>(form.rules, (name) => entries.get(name) ?? [], createMatcher());
  const scope = new Scope(form, check, user);
  const unfit = unfitReferences(form.settings, scope.textOf);
  const errors = check.names().flatMap((field): FieldError[] => {
    const code = check.problemOf(field) ?? (unfit.includes(field) ? 'segment' : undefined);
    if (code === undefined) return [];
    const error = fieldError(form, field, code, language);
    const character = code === 'character' && check.entriesOf(field).map(forbiddenIn).find(Boolean);
    return [character ? { ...error, message: `${error.message} (${character})` } : error];
  });
  if (errors.length > 0) throw validationFailed(errors);
  return scope;
}

/** Makes the same submission that /ddc would. */
export function submissionIn(scope: Scope, request: RequestSettings, config: Config, language: string): Submission {
  const target = requireTarget(request.target, config);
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

export function requireTarget(name: string, { targets }: Config): Target {
  const target = targets.get(name);
  if (target === undefined) throw new SinkError('target_not_allowed', unknownName('target', name, targets.keys()));
  return target;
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

function requireReadableRows({ rules }: NamedForm, { fields }: PostedForm): void {
  for (const { name } of fields) {
    const group = name.slice(0, Math.max(0, name.indexOf('[')));
    if (rules.get(group)?.format.kind === 'group' && parseCell(name) === undefined)
      throw new SinkError('bad_form', `Name a row's fields ${group}[0].<field>, with an index below 10000.`);
  }
}

function fieldError(form: NamedForm, field: string, code: RuleCode, language: string): FieldError {
  return { field, code, message: findField(describeForm(form, language).fields, field)?.messages[code] ?? code };
}
