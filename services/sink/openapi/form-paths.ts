import { VERSION_FIELD } from '#shared/content/description/description.ts';
import type { FieldRules } from '#shared/content/validation/rules.ts';
import { describeForm } from '#shared/features/form/describe.ts';
import { hasNoTarget, type NamedForm } from '#shared/features/named-form/named-form.ts';
import { FAILURE, type Json, json, object, parameter, RESULT, SUBMISSION, secured, TEXT } from './schema-parts.ts';

export function formPath(form: NamedForm): Json {
  const { name, settings, rules } = form;
  const { title, fields } = describeForm(form, settings.language);
  const bodyOf = (shown: typeof fields): Json => {
    const required = shown.filter((field) => field.rules.required === true && field.rules.visible === true);
    const properties = shown.map((field) => [
      field.rules.name,
      { title: field.label, description: field.help, ...fieldSchema(field.rules) },
    ]);
    const version = {
      ...TEXT,
      description: "The record's version, from the form's tokens. If it has changed since, the answer is 412.",
    };
    return {
      schema: object(
        Object.fromEntries(form.prefill ? [...properties, [VERSION_FIELD, version]] : properties),
        required.map((field) => field.rules.name),
      ),
    };
  };
  const plain = bodyOf(fields.filter((field) => field.rules.format.kind !== 'file'));
  const values = Object.fromEntries(Object.keys(form.results).map((value) => [value, TEXT]));
  const hidden = [...rules.keys()].filter((field) => settings.fields[field]?.hidden);
  return {
    get: {
      operationId: `showForm-${name}`,
      summary: title,
      ...secured(settings.access),
      parameters: [...new Set(['lang', ...hidden])].map((field) => parameter('query', field)),
      responses: {
        200: { description: 'The page.', content: { 'text/html': { schema: TEXT } } },
        ...(form.prefill && { 404: json('There is no such record.', RESULT) }),
        ...FAILURE,
      },
    },
    post: {
      operationId: `postForm-${name}`,
      summary: title,
      ...secured(settings.access),
      requestBody: {
        content: {
          'application/json': plain,
          'application/x-www-form-urlencoded': plain,
          'multipart/form-data': bodyOf(fields),
        },
      },
      ...SUBMISSION,
      responses: {
        ...SUBMISSION.responses,
        200: json(hasNoTarget(form) ? 'It is kept, or its mail is queued.' : 'The target accepted it.', {
          allOf: [RESULT, object({ resultAttributeData: object(values, []) })],
        }),
        ...(form.prefill && { 412: json('The record has changed.', RESULT) }),
        422: json('A value is wrong, as formsink or the target sees it.', RESULT),
      },
    },
  };
}

export function fieldSchema({ format, minLength, maxLength, patterns }: FieldRules): Json {
  const many = (items: Json, several: boolean): Json => (several ? { type: 'array', items } : items);
  switch (format.kind) {
    case 'group': {
      const row = object(Object.fromEntries(format.fields.map((member) => [member.name, fieldSchema(member)])), []);
      return { type: 'array', items: row, minItems: format.minRows, maxItems: format.maxRows };
    }
    case 'checkbox':
      return { type: 'boolean' };
    case 'number':
      return {
        type: [format.places === 0 ? 'integer' : 'number', 'string'],
        minimum: format.min && Number(format.min),
        maximum: format.max && Number(format.max),
      };
    case 'dateTime':
      return { ...TEXT, format: format.timeZone === undefined ? 'date-time-local' : 'date-time' };
    case 'choice':
      return many({ ...TEXT, enum: format.values.length > 0 ? format.values : undefined }, format.multiple);
    case 'file':
      return many({ ...TEXT, contentMediaType: 'application/octet-stream' }, format.maxFiles > 1);
    default: {
      const formats: Json = { email: 'idn-email', asciiEmail: 'email', date: 'date', url: 'iri', ipv4: 'ipv4' };
      return {
        ...TEXT,
        format: formats[format.kind],
        minLength,
        maxLength,
        pattern: patterns.find(({ flags }) => flags === 'u')?.source,
      };
    }
  }
}
