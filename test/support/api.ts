import { expect } from 'vitest';
import { SECRET, writeFolder } from './project.ts';
import { startSink } from './sink.ts';
import { startTarget } from './target.ts';

export const KEY = { 'idempotency-key': 'a key that nobody would guess' };

export const json = (value, status = 200, headers = {}) => ({
  status,
  headers: { 'content-type': 'application/json', ...headers },
  body: JSON.stringify(value),
});

/** A project with the target `api`, and one form at /forms/f. A form without steps posts to /api/things. */
export function apiProject(url, form, { config, target, files } = {}) {
  const route = { target: 'api', path: ['things'] };
  const text = `target: api\npath: [things]\n${form}`;
  return {
    'formsink.yaml': {
      forms: 'forms',
      secret: SECRET,
      targets: { api: { url: `${url}/api/`, ...target } },
      ...(typeof config === 'function' ? config(url) : config),
    },
    'forms/f.yaml': typeof form === 'string' ? text : { ...(form.steps ? {} : route), ...form },
    ...files,
  };
}

export async function startApi(form, options) {
  const target = await startTarget();
  const folder = writeFolder(apiProject(target.url, form, options));
  const sink = await startSink(folder);
  const submit = (fields = {}, headers = {}) => sink.post(fields, { path: '/forms/f', headers });
  /** Posts, expects success, and gives the body that the target got. */
  const sent = async (fields) => {
    expect((await submit(fields)).json).toMatchObject({ status: 'success' });
    return target.last.body.replace(/^<\?xml.*\n/, '');
  };
  const calls = () =>
    target.requests.map(({ method, url, body }) => `${method} ${url.slice('/api/'.length)} ${body}`.trim());
  return { target, folder, sink, submit, sent, calls };
}

export const errorsOf = ({ json }) => json.errors?.map(({ field, code, message }) => `${field} ${code}: ${message}`);
