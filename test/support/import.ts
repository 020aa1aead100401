import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { pathToFileURL } from 'node:url';
import { parse } from 'yaml';
import { importForm } from '../../shared/authoring/import/import-form.ts';
import { readDescription } from '../../shared/authoring/import/read-description.ts';
import { writeFolder } from './project.ts';
import { startSink } from './sink.ts';
import { startTarget } from './target.ts';

/** An OpenAPI description with one operation, whose JSON body has this schema. */
export const describeJson = (schema, { operation, ...rest } = {}) => ({
  openapi: '3.1.0',
  info: { title: 'Shop API', version: '1' },
  servers: [{ url: 'http://127.0.0.1:9/api' }],
  paths: {
    '/orders': {
      post: {
        operationId: 'createOrder',
        requestBody: { required: true, content: { 'application/json': { schema } } },
        responses: { 201: { description: 'Made' } },
        ...operation,
      },
    },
  },
  ...rest,
});

/** Imports a description's first operation as the form `f`, into a project that has `files`. */
export async function importInto(description, { files, folder = writeFolder(files), operation, ...options } = {}) {
  const text = typeof description === 'string' ? description : JSON.stringify(description);
  const { operations } = await readDescription(pathToFileURL(join(writeFolder({ d: text }), 'd')), { fetch: false });
  const chosen = operations.find(({ name }) => name === operation) ?? operations[0];
  const config = join(folder, 'formsink.yaml');
  const imported = await importForm(chosen, { config, source: 'd', name: 'f', ...options });
  const read = (path) => readFileSync(join(folder, path), 'utf8');
  return { ...imported, folder, read, form: parse(readFileSync(imported.files[0], 'utf8')) };
}

/** Imports, and serves the form in front of a target that records. */
export async function serveImported(description, options) {
  const target = await startTarget();
  const imported = await importInto(description, { url: `${target.url}/api`, ...options });
  const sink = await startSink(imported.folder);
  /** Gives the body that the target got, or the errors. */
  const send = async (fields) => {
    const { json } = await sink.post({ _: '', ...fields }, { path: '/forms/f' });
    if (json.status === 'success') return target.last.body;
    return json.errors?.map(({ field, code }) => `${field} ${code}`) ?? json.message;
  };
  return { ...imported, target, sink, send };
}
