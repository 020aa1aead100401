import { parseHttpUrl, TOKEN } from '#shared/base/http/syntax.ts';
import { badParameter, SinkError } from '#shared/base/result/errors.ts';
import type { Passback } from '#shared/base/result/result.ts';
import { quote } from '#shared/base/text/wording.ts';
import {
  ACTIONS,
  type Operation,
  SOURCE_TYPES,
  type Submission,
  VALUE_ENCODINGS,
  WRITE_METHODS,
} from '../submission/submission.ts';
import { OperationString, requireKeyword } from './operation-string.ts';
import type { ParameterName, Parameters } from './parameters.ts';

const ACTION_URIS = ['ddc:operation:blp:ibm.portal.ddc.xml', 'ddc:operation:blp:ibm.portal.ddc.json'];
const OPERATION_KEYS = [
  'action',
  'itemAttributeName',
  'valueType',
  'templateType',
  'valueSeparator',
  'valueEncoding',
] as const;

/** `pinned` is present for a signed post, and names the value fields that the signature covers. */
export function interpret(parameters: Parameters, pinned?: ReadonlySet<string>): Submission {
  parameters.requireKnownNames();
  const actionUri = parameters.control('action.uri');
  if (actionUri !== undefined) requireKeyword(actionUri, ACTION_URIS, 'action.uri');
  parameters.requireOperations('ddc.itemattribute.value.', 'ddc.itemattribute.operation.');
  parameters.requireOperations('ddc.itemattribute.template.', 'ddc.itemattribute.operation.');
  const profileIn = parameters.control('ddc.profile.in');
  return {
    trusted: pinned !== undefined,
    method: requireKeyword(required(parameters, 'ddc.method'), WRITE_METHODS, 'ddc.method'),
    url: targetUrl(required(parameters, 'ddc.uri.target')),
    template: parameters.control('ddc.uri.template'),
    profileIn,
    profileOut: parameters.control('ddc.profile.out') ?? profileIn,
    operations: parameters
      .suffixes('ddc.itemattribute.operation.')
      .map((suffix) => operation(parameters, suffix, pinned)),
    resultHeaders: resultHeaders(parameters),
    passback: passbackOf(parameters),
  };
}

export function passbackOf(parameters: Parameters): Passback {
  return Object.fromEntries(
    parameters.suffixes('ddc.passback.').map((name) => {
      const texts = parameters.texts(`ddc.passback.${name}`);
      return [name, texts.length === 1 ? texts.join('') : texts];
    }),
  );
}

function required(parameters: Parameters, name: ParameterName): string {
  const value = parameters.control(name);
  if (value === undefined) throw badParameter(`${name} is missing.`);
  return value;
}

function targetUrl(text: string): URL {
  const url = parseHttpUrl(text);
  if (url !== undefined) return url;
  throw new SinkError(
    URL.canParse(text) ? 'target_not_allowed' : 'bad_parameter',
    'ddc.uri.target must be an absolute http or https URL.',
  );
}

function operation(parameters: Parameters, suffix: string, pinned?: ReadonlySet<string>): Operation {
  const name = `ddc.itemattribute.operation.${suffix}` as const;
  const field = `ddc.itemattribute.value.${suffix}` as const;
  const pairs = new OperationString(name, parameters.verbatim(name) ?? '', OPERATION_KEYS);
  const action = pairs.keyword('action', ACTIONS);
  const separator = pairs.verbatim('valueSeparator');
  if (separator === '') throw badParameter(`valueSeparator in ${name} is empty.`);
  if (separator !== undefined && !action.startsWith('add'))
    throw badParameter(`valueSeparator in ${name} goes only with the add actions.`);
  return {
    action,
    attribute: pairs.required('itemAttributeName'),
    field,
    values: parameters.values(field),
    pinned: pinned?.has(field) ?? false,
    valueType: pairs.keyword('valueType', SOURCE_TYPES, 'text'),
    valueEncoding: pairs.keyword('valueEncoding', VALUE_ENCODINGS, 'base64'),
    separator,
    template: parameters.verbatim(`ddc.itemattribute.template.${suffix}`),
    templateType: pairs.keyword('templateType', SOURCE_TYPES, 'text'),
  };
}

function resultHeaders(parameters: Parameters): string[] {
  const names = parameters
    .texts('ddc.resultheaders')
    .map((name) => name.trim())
    .filter((name) => name !== '');
  const invalid = names.find((name) => !TOKEN.test(name));
  if (invalid === undefined) return names;
  throw badParameter(`ddc.resultheaders takes one header name in each field, not ${quote(invalid)}.`);
}
