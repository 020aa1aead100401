import type { FieldRules } from '#shared/content/validation/rules.ts';
import { describeForm } from '#shared/features/form/describe.ts';
import type { NamedForm } from '#shared/features/named-form/named-form.ts';
import { FAILURE, type Json, object, parameter, SUBMISSION, secured, TEXT } from './schema-parts.ts';

export function formPath(form: NamedForm): Json {
  const { name, settings, rules } = form;
  const { title, fields } = describeForm(form, settings.language);
  const bodyOf = (shown: typeof fields): Json => {
    const required = shown.filter((field) => field.rules.required === true && field.rules.visible === true);
    const properties = shown.map((field) => [
      field.rules.name,
      { title: field.label, description: field.help, ...fieldSchema(field.rules) },
    ]);
    return {
      schema: object(
        Object.fromEntries(properties),
        required.map((field) => field.rules.name),
      ),
    };
  };
  const plain = bodyOf(fields.filter((field) => field.rules.format.kind !== 'file'));
  const hidden = [...rules.keys()].filter((field) => settings.fields[field]?.hidden);
  return {
    get: {
      operationId: `showForm-${name}`,
      summary: title,
      ...secured(settings.access),
      parameters: [...new Set(['lang', ...hidden])].map((field) => parameter('query', field)),
      responses: { 200: { description: 'The page.', content: { 'text/html': { schema: TEXT } } }, ...FAILURE },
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
