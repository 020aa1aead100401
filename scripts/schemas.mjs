// Derives the JSON Schemas for editors from the built declarations that formsink itself checks with.
import { mkdirSync, writeFileSync } from 'node:fs';
import * as z from 'zod';

const built = (path) => import(new URL(`../dist/shared/${path}`, import.meta.url));

export async function writeSchemas() {
  const schemas = {
    formsink: (await built('project/schema.js')).configSchema,
    form: (await built('features/named-form/schema.js')).namedFormSchema,
    test: (await built('authoring/cases/schema.js')).casesSchema,
  };
  mkdirSync('dist/schema', { recursive: true });
  for (const [name, schema] of Object.entries(schemas)) {
    const json = z.toJSONSchema(schema, { io: 'input', target: 'draft-7' });
    writeFileSync(`dist/schema/${name}.json`, `${JSON.stringify(json, null, 2)}\n`);
  }
}
