import type { Config } from '../../shared/config/config.ts';
import { describeForm } from '../../shared/form/describe.ts';
import type { NamedForm } from '../../shared/form/form.ts';
import type { List } from '../../shared/list/list.ts';
import { DELIVERY_STATES } from '../../shared/store/tables.ts';
import type { FieldRules } from '../../shared/validation/rules.ts';
import { packageManifest } from '../package-files.ts';
import { ERROR_CODES } from './status.ts';

type Json = Readonly<Record<string, unknown>>;

const TEXT = { type: 'string' };
const TEXTS = { type: 'array', items: TEXT };
const RESULT = { $ref: '#/components/schemas/Result' };
const mapOf = (value: Json): Json => ({ type: 'object', additionalProperties: value });
const object = (properties: Json, required: readonly string[] = Object.keys(properties)): Json => ({
  type: 'object',
  properties,
  required,
});
const json = (description: string, schema: Json): Json => ({
  description,
  content: { 'application/json': { schema } },
});
const parameter = (place: string, name: string, schema: Json = TEXT, required = false): Json => ({
  in: place,
  name,
  schema,
  required,
});

const FAILURE = { default: json('An error.', RESULT) };
const SUBMISSION = {
  parameters: [
    parameter('header', 'Idempotency-Key'),
    parameter('query', 'resultSessionAttribute'),
    parameter('query', 'resultRenderParameter'),
  ],
  responses: {
    200: json('The target accepted it.', RESULT),
    202: json('It is queued.', RESULT),
    303: { description: 'A browser is sent on.' },
    ...FAILURE,
  },
};
const RESULT_SCHEMA = object(
  {
    status: { enum: ['success', 'error', 'queued'] },
    httpStatusCode: { type: 'integer' },
    deliveryId: TEXT,
    code: { enum: ERROR_CODES },
    message: TEXT,
    errors: { type: 'array', items: object({ field: TEXT, code: TEXT, message: TEXT }) },
    warnings: TEXTS,
    resultAttributeData: mapOf(TEXT),
    passbackData: mapOf({ anyOf: [TEXT, TEXTS] }),
    resultHeaderData: mapOf(TEXT),
  },
  ['status', 'resultAttributeData', 'passbackData', 'resultHeaderData'],
);

/** OpenAPI 3.1 for the public routes of this configuration. It names no target. */
export function describeApi({ forms, lists }: Config): Json {
  const served = [...lists.values()].filter(({ settings }) => settings.public !== false);
  return {
    openapi: '3.1.0',
    info: { title: 'formsink', version: packageManifest().version },
    paths: {
      ...fixedPaths(),
      ...Object.fromEntries(Array.from(forms.values(), (form) => [`/forms/${form.name}`, formPath(form)])),
      ...Object.fromEntries(served.map((list) => [`/lists/${list.name}`, listPath(list)])),
    },
    components: { schemas: { Result: RESULT_SCHEMA } },
  };
}

function fixedPaths(): Json {
  const controls = [
    'ddc.method',
    'ddc.uri.target',
    'ddc.uri.template',
    'ddc.uri.redirect',
    'ddc.profile.in',
    'ddc.profile.out',
    'ddc.signature',
  ];
  const ddc = {
    schema: {
      ...object(Object.fromEntries(controls.map((name) => [name, TEXT])), controls.slice(0, 2)),
      additionalProperties: true,
    },
  };
  const status = object({ status: TEXT });
  const get = (operationId: string, description: string, schema: Json, more: Json = {}): Json => ({
    get: { operationId, responses: { 200: json(description, schema), ...FAILURE }, ...more },
  });
  return {
    '/ddc': {
      post: {
        operationId: 'postDdc',
        requestBody: {
          required: true,
          content: { 'multipart/form-data': ddc, 'application/x-www-form-urlencoded': ddc },
        },
        ...SUBMISSION,
      },
    },
    '/state': get(
      'getState',
      "The visitor's render state.",
      object({ renderParameters: mapOf(TEXTS), sessionAttributes: mapOf(TEXT) }),
    ),
    '/deliveries/{id}': get(
      'getDelivery',
      'A queued submission.',
      object({ state: { enum: DELIVERY_STATES }, result: RESULT }, ['state']),
      { parameters: [parameter('path', 'id', TEXT, true)] },
    ),
    '/healthz': get('getHealth', 'The process is alive.', status),
    '/readyz': {
      get: {
        operationId: 'getReadiness',
        responses: { 200: json('It takes posts.', status), 503: json('It is stopping.', status) },
      },
    },
  };
}

function formPath(form: NamedForm): Json {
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
      parameters: [...new Set(['lang', ...hidden])].map((field) => parameter('query', field)),
      responses: { 200: { description: 'The page.', content: { 'text/html': { schema: TEXT } } }, ...FAILURE },
    },
    post: {
      operationId: `postForm-${name}`,
      summary: title,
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

function fieldSchema({ format, minLength, maxLength, patterns }: FieldRules): Json {
  const many = (items: Json, several: boolean): Json => (several ? { type: 'array', items } : items);
  switch (format.kind) {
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

function listPath({ name, settings, profile }: List): Json {
  const valuesOf = (names: Iterable<string>): Json =>
    object(Object.fromEntries(Array.from(names, (each) => [each, { anyOf: [TEXT, TEXTS, { type: 'null' }] }])));
  const page = object(
    {
      items: { type: 'array', items: valuesOf(profile.attributes.keys()) },
      properties: valuesOf(profile.properties.keys()),
      total: { type: 'integer' },
      warnings: TEXTS,
    },
    ['items', 'properties', 'total'],
  );
  const count = { type: 'integer', minimum: 1 };
  const common = {
    sortCriteria: { enum: [...profile.attributes.keys()] },
    sortOrder: { enum: ['asc', 'desc'] },
    pageNumber: count,
    pageSize: count,
    format: { enum: ['json', 'xml', 'csv'] },
  };
  const inPath = (each: string): boolean => settings.source.split('?')[0]?.includes(`{${each}}`) ?? false;
  const own = Object.entries(settings.parameters).map(([each, { required, default: fallback }]) =>
    parameter('query', each, TEXT, fallback === undefined && (required || inPath(each))),
  );
  return {
    get: {
      operationId: `getList-${name}`,
      parameters: [...Object.entries(common).map(([each, schema]) => parameter('query', each, schema)), ...own],
      responses: {
        200: {
          description: 'A page of the list.',
          content: { 'application/json': { schema: page }, 'application/xml': {}, 'text/csv': {} },
        },
        ...FAILURE,
      },
    },
  };
}
