import { startCommand } from './cli.ts';
import { call } from './client.ts';
import { ORDER_FORM, sendAll } from './forms.ts';
import { orderProject, writeFolder } from './project.ts';
import { startTarget } from './target.ts';

export const TOKEN = 'the-admin-token';

/** `formsink serve` with its admin listener, a synchronous target `shop`, a queued one `later`, and a form for each. */
export async function startServed({ env, config, files, args = [] } = {}) {
  const target = await startTarget();
  const targets = {
    shop: { url: `${target.url}/api/`, auth: { type: 'bearer', token: 'PRIVATE' }, allowUnsigned: true },
    later: { url: `${target.url}/later/`, delivery: 'queued', retry: ['1h'] },
  };
  const form = {
    ...ORDER_FORM,
    path: ['{id}'],
    query: { q: '{note}' },
    fields: { id: { hidden: true }, note: { required: true } },
    operations: sendAll(['note']),
  };
  const folder = writeFolder({
    ...orderProject(target.url, {
      forms: 'forms',
      targets,
      admin: { port: 0, token: TOKEN },
      shutdown: { pause: 0 },
      ...config,
    }),
    'forms/now.yaml': form,
    'forms/later.yaml': { ...form, target: 'later' },
    ...files,
  });
  const server = await startCommand(folder, ['serve', '--port', '0', ...args], { env: { ...process.env, ...env } });
  return {
    target,
    server,
    folder,
    submit: (name, fields, headers) =>
      server.post({ id: '1', note: 'a', ...fields }, { path: `/forms/${name}`, headers }),
    admin: (path, { headers, ...options } = {}) =>
      call(server.admin + path, { ...options, headers: { authorization: `Bearer ${TOKEN}`, ...headers } }),
  };
}
