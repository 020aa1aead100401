import { describeForm } from '#shared/features/form/describe.ts';
import type { NamedForm } from '#shared/features/named-form/named-form.ts';
import { ERRORS, FAILURE, type Json, json, object, parameter, RESULT, secured, TEXT } from './schema-parts.ts';

const AS_TYPED = 'Any of the fields, as in a post to the form. Values are kept as typed, valid or not.';
const FIELDS = { type: 'object', description: AS_TYPED };
const STATE = object(
  {
    state: { enum: ['open', 'submitted'] },
    fields: {
      type: 'object',
      description: 'Texts as typed, lists of them, or rows. A file is its filename, contentType and size.',
    },
    errors: ERRORS,
    result: RESULT,
  },
  ['state', 'fields', 'errors'],
);
const GONE = { 404: json('There is no such draft. It may have expired.', RESULT), ...FAILURE };
const TOO_LARGE = { 413: json('The draft would be too large.', RESULT) };

/** For those of the forms that keep drafts. */
export function draftPaths(forms: readonly NamedForm[]): Json {
  const keeping = forms.filter(({ settings }) => settings.drafts !== undefined);
  if (keeping.length === 0) return {};
  return {
    ...Object.fromEntries(keeping.map((form) => [`/forms/${form.name}/drafts`, { post: creation(form) }])),
    ...pathsById(securityOf(keeping)),
  };
}

function creation(form: NamedForm): Json {
  const { title, fields } = describeForm(form, form.settings.language);
  const properties = fields.map(({ rules, label, help }) => [rules.name, { title: label, description: help }]);
  return {
    operationId: `createDraft-${form.name}`,
    summary: title,
    ...secured(form.settings.access),
    requestBody: bodyOf({ ...FIELDS, properties: Object.fromEntries(properties) }),
    responses: {
      201: { ...json('The draft is stored.', object({ id: TEXT })), headers: { Location: { schema: TEXT } } },
      ...TOO_LARGE,
      429: json('This client has too many drafts, or asks too often.', RESULT),
      503: json('There is no room for another draft.', RESULT),
      ...FAILURE,
    },
  };
}

function pathsById(security: Json): Json {
  const parameters = [parameter('path', 'id', TEXT, true)];
  return {
    '/drafts/{id}': {
      parameters,
      get: {
        operationId: 'getDraft',
        ...security,
        responses: {
          200: json('The draft. Once it is submitted, it has no fields.', STATE),
          303: { description: 'A browser is sent on to the form.' },
          ...GONE,
        },
      },
      patch: {
        operationId: 'changeDraft',
        ...security,
        requestBody: bodyOf(FIELDS),
        responses: {
          200: json('The values are merged.', STATE),
          409: json('The draft has been submitted, or is being sent.', RESULT),
          ...TOO_LARGE,
          ...GONE,
        },
      },
      delete: { operationId: 'deleteDraft', ...security, responses: { 204: { description: 'It is gone.' }, ...GONE } },
    },
    '/drafts/{id}/submit': {
      parameters,
      post: {
        operationId: 'submitDraft',
        description:
          'Fields that come with it are merged first. A draft is delivered once, however often this is asked.',
        ...security,
        requestBody: bodyOf(FIELDS),
        responses: {
          200: json('The target accepted it.', RESULT),
          202: json('It is queued.', RESULT),
          422: json('A value is wrong, as formsink or the target sees it. The draft is open again.', RESULT),
          ...GONE,
        },
      },
    },
  };
}

/** A draft needs a user if its form does. */
function securityOf(forms: readonly NamedForm[]): Json {
  const open = forms.filter(({ settings }) => !settings.access);
  if (open.length === forms.length) return {};
  return { security: open.length > 0 ? [{}, { user: [] }] : [{ user: [] }] };
}

function bodyOf(schema: Json): Json {
  const types = ['application/json', 'application/x-www-form-urlencoded', 'multipart/form-data'];
  return { content: Object.fromEntries(types.map((type) => [type, { schema }])) };
}
