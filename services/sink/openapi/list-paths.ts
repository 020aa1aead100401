import type { DataPage } from '#shared/features/data/data-page.ts';
import type { List } from '#shared/features/list/list.ts';
import { referencesIn } from '#shared/io/target/url-template.ts';
import { fieldSchema } from './form-paths.ts';
import { FAILURE, type Json, json, object, parameter, RESULT, secured, TEXT, TEXTS } from './schema-parts.ts';

export function dataPaths({ name, settings, collection, record, form }: DataPage): [string, Json][] {
  const { methods, access, writeAccess } = settings;
  const write = (operation: string, responses: Json, more: Json = {}): Json => ({
    operationId: `${operation}Record-${name}`,
    ...secured(access ?? writeAccess),
    parameters: [parameter('header', 'If-Match')],
    responses: { ...responses, 412: json('The record has changed.', RESULT), ...FAILURE },
    ...more,
  });
  const schema = object(
    Object.fromEntries(Array.from(form.rules, ([field, rules]) => [field, fieldSchema(rules)])),
    [],
  );
  const operations = {
    get: {
      operationId: `getRecord-${name}`,
      ...secured(access),
      responses: {
        200: {
          ...json('The record.', valuesOf(record?.profile.attributes.keys() ?? [])),
          headers: { ETag: { schema: TEXT } },
        },
        ...FAILURE,
      },
    },
    put: write(
      'save',
      { 200: json('It is saved.', RESULT), 201: json('It is inserted.', RESULT) },
      { requestBody: { content: { 'application/json': { schema } } } },
    ),
    delete: write('delete', { 200: json('It is deleted.', RESULT) }),
  };
  const one = {
    parameters: [parameter('path', 'id', TEXT, true)],
    ...Object.fromEntries(methods.map((method) => [method, operations[method]])),
  };
  const paths: [string, Json][] = record ? [[`/data/${name}/{id}`, one]] : [];
  return methods.includes('get') ? [[`/data/${name}`, listPath(collection, 'getData')], ...paths] : paths;
}

function valuesOf(names: Iterable<string>): Json {
  return object(Object.fromEntries(Array.from(names, (each) => [each, { anyOf: [TEXT, TEXTS, { type: 'null' }] }])));
}

export function listPath({ name, settings, profile }: List, operation: string = 'getList'): Json {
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
  const inPath = (each: string): boolean => referencesIn(settings.source.replace(/\?.*/s, '')).includes(each);
  const own = Object.entries(settings.parameters).map(([each, { required, default: fallback }]) =>
    parameter('query', each, TEXT, fallback === undefined && (required || inPath(each))),
  );
  return {
    get: {
      operationId: `${operation}-${name}`,
      ...secured(settings.access),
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
