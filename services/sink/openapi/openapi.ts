import { STEP_STATES } from '#shared/base/result/result.ts';
import { packageManifest } from '#shared/base/settings/package-files.ts';
import { DELIVERY_STATES } from '#shared/io/store/tables.ts';
import type { Config } from '#shared/project/config.ts';
import { type ParameterName, SINGLES } from '#shared/sending/ddc/parameters.ts';
import { ERROR_CODES } from '../status.ts';
import { draftPaths } from './draft-paths.ts';
import { formPath } from './form-paths.ts';
import { dataPaths, listPath } from './list-paths.ts';
import {
  ERRORS,
  FAILURE,
  type Json,
  json,
  mapOf,
  object,
  parameter,
  RESULT,
  SUBMISSION,
  TEXT,
  TEXTS,
} from './schema-parts.ts';

const FAULT = object({ code: TEXT, details: mapOf(TEXT) });
const CALL = {
  httpStatusCode: { type: 'integer' },
  deliveryId: TEXT,
  code: { enum: ERROR_CODES },
  message: TEXT,
  fault: FAULT,
};
const RESULT_SCHEMA = object(
  {
    status: { enum: ['success', 'error', 'queued'] },
    ...CALL,
    steps: { type: 'array', items: object({ name: TEXT, status: { enum: STEP_STATES }, ...CALL }, ['name', 'status']) },
    errors: ERRORS,
    redirect: TEXT,
    warnings: TEXTS,
    resultAttributeData: mapOf(TEXT),
    passbackData: mapOf({ anyOf: [TEXT, TEXTS] }),
    resultHeaderData: mapOf(TEXT),
  },
  ['status', 'resultAttributeData', 'passbackData', 'resultHeaderData'],
);

/** OpenAPI 3.1 for the public routes of this configuration. It names no target. */
export function describeApi({ forms, lists, data, identity }: Config): Json {
  const served = [...lists.values()].filter(({ settings }) => settings.public !== false);
  const publicForms = [...forms.values()].filter(({ settings }) => settings.public);
  return {
    openapi: '3.1.0',
    info: { title: 'formsink', version: packageManifest().version },
    paths: {
      ...fixedPaths(),
      ...Object.fromEntries(publicForms.map((form) => [`/forms/${form.name}`, formPath(form)])),
      ...draftPaths(publicForms),
      ...Object.fromEntries(served.map((list) => [`/lists/${list.name}`, listPath(list)])),
      ...Object.fromEntries([...data.values()].flatMap(dataPaths)),
    },
    components: {
      schemas: { Result: RESULT_SCHEMA },
      securitySchemes: identity && { user: { type: 'http', scheme: 'bearer', bearerFormat: 'JWT' } },
    },
  };
}

function fixedPaths(): Json {
  const controls = Object.fromEntries(SINGLES.map((name) => [name, TEXT]));
  const required: ParameterName[] = ['ddc.method', 'ddc.uri.target'];
  const ddc = { schema: { ...object(controls, required), additionalProperties: true } };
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
