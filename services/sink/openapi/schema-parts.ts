import type { AccessRule } from '#shared/io/identity/schema.ts';

export type Json = Readonly<Record<string, unknown>>;

export const TEXT = { type: 'string' };
export const TEXTS = { type: 'array', items: TEXT };
export const RESULT = { $ref: '#/components/schemas/Result' };
export const mapOf = (value: Json): Json => ({ type: 'object', additionalProperties: value });
export const object = (properties: Json, required: readonly string[] = Object.keys(properties)): Json => ({
  type: 'object',
  properties,
  required,
});
export const json = (description: string, schema: Json): Json => ({
  description,
  content: { 'application/json': { schema } },
});
export const parameter = (place: string, name: string, schema: Json = TEXT, required = false): Json => ({
  in: place,
  name,
  schema,
  required,
});

export const ERRORS = { type: 'array', items: object({ field: TEXT, code: TEXT, message: TEXT }) };
export const FAILURE = { default: json('An error.', RESULT) };
export const SUBMISSION = {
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

export const secured = (access: AccessRule): Json => (access ? { security: [{ user: [] }] } : {});
