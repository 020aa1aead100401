import { chmodSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { expect, test } from 'vitest';
import { eventually, start, startCommand } from '../support/cli.ts';
import { clientFor } from '../support/client.ts';
import { describeWith } from '../support/programs.ts';
import { orderProject, writeFolder } from '../support/project.ts';
import { describeOnPostgres } from '../support/stores.ts';
import { freePort } from '../support/system.mjs';
import { startTarget } from '../support/target.ts';

const MOST_POSTS = 2000;

/** nginx as an ingress controller runs it: reloaded with the ready replicas. It never tries a second one. */
async function startIngress(nginx, urls) {
  const folder = writeFolder();
  chmodSync(folder, 0o777);
  const port = await freePort();
  const configure = (ready) =>
    writeFileSync(
      join(folder, 'nginx.conf'),
      `daemon off; pid pid; events {} http { access_log off;
      ${['client_body', 'proxy', 'fastcgi', 'uwsgi', 'scgi'].map((kind) => `${kind}_temp_path ${kind};`).join(' ')}
      upstream sink { ${ready.map((url) => `server ${new URL(url).host};`).join(' ')} keepalive 16; }
      server { listen 127.0.0.1:${port}; location / {
        proxy_pass http://sink; proxy_http_version 1.1; proxy_set_header Connection ""; proxy_next_upstream off; } } }`,
    );
  configure(urls);
  const { child } = start(nginx, ['-p', folder, '-e', 'stderr', '-c', 'nginx.conf'], { killSignal: 'SIGTERM' });
  const client = clientFor(`http://127.0.0.1:${port}`);
  await eventually(async () => (await client.get('/healthz')).status).toBe(200);
  const route = (ready) => {
    configure(ready);
    child.kill('SIGHUP');
  };
  return { ...client, route };
}

describeWith('nginx', 'nginx', (nginx) => {
  describeOnPostgres('a rolling restart', (newStore) => {
    test('under load fails no post, and render state follows the visitor', { timeout: 120_000 }, async () => {
      const target = await startTarget();
      // The slow ones are still under way when the pause ends.
      target.reply = ({ url }) => sleep(url.endsWith('slow') ? 4000 : 10, {});
      const folder = writeFolder(
        orderProject(target.url, { store: await newStore(), shutdown: { pause: '2s' }, limits: { rate: false } }),
      );
      const serve = () => startCommand(folder, ['serve', '--port', '0']);
      const replicas = await Promise.all([serve(), serve()]);
      const ingress = await startIngress(
        nginx,
        replicas.map(({ url }) => url),
      );

      let rolling = true;
      const visit = async (visitor) => {
        const seen = { statuses: new Set(), values: [], cookie: '' };
        while (rolling && seen.values.length < MOST_POSTS) {
          // Long enough that the state outgrows its cookie on the way.
          const value = String(seen.values.length).padEnd(60, '.');
          const fields = {
            'ddc.method': 'post',
            'ddc.uri.target': `${target.url}/api/${visitor < 2 ? 'slow' : 'fast'}`,
            'ddc.state.operation.a': 'action=add,renderParameterName=a',
            'ddc.state.value.a': value,
          };
          const { status, cookie } = await ingress.post(fields, { headers: { cookie: seen.cookie } });
          Object.assign(seen, { statuses: seen.statuses.add(status), values: [...seen.values, value], cookie });
        }
        return seen;
      };
      const visitors = Array.from({ length: 8 }, (_, visitor) => visit(visitor));

      for (const [index, old] of [...replicas.entries()]) {
        await sleep(500);
        old.child.kill('SIGTERM');
        await eventually(async () => (await old.get('/readyz')).status).toBe(503);
        ingress.route([replicas[1 - index].url]);
        expect(await old.exited).toEqual([0, null]);
        replicas[index] = await serve();
        ingress.route(replicas.map(({ url }) => url));
      }
      await sleep(500);
      rolling = false;

      const results = await Promise.all(visitors);
      for (const { statuses, values, cookie } of results) {
        expect([[...statuses], (await ingress.get('/state', { cookie })).json.renderParameters.a]).toEqual([
          [200],
          values,
        ]);
      }
      expect(target.requests).toHaveLength(results.flatMap(({ values }) => values).length);
      expect(results.at(-1).values.length).toBeGreaterThan(40);
    });
  });
});
