import { readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { startCommand } from '../support/cli.ts';
import { orderProject, writeFolder } from '../support/project.ts';
import { startTarget } from '../support/target.ts';

// Node's own undici is among them, which an import of node:http loads on Node 24.
const COSTLY = /opentelemetry|kysely|libsql|pg-pool|nodemailer|jose|libxml2|quickjs|xslt-processor|proxy-agent|undici/;

test('serve loads no library of a feature that the project does not use', async () => {
  const target = await startTarget();
  const folder = writeFolder(orderProject(target.url, { shutdown: { pause: 0 } }));
  // V8's coverage lists every script that has run, however it was loaded.
  const coverage = writeFolder();
  const server = await startCommand(folder, ['serve', '--port', '0'], {
    env: { ...process.env, NODE_V8_COVERAGE: coverage },
  });
  const answer = await server.post({
    'ddc.method': 'post',
    'ddc.profile.in': 'order',
    'ddc.uri.template': 'template:order.xml',
    'ddc.uri.target': `${target.url}/api/orders`,
  });
  expect([answer.status, target.requests.length]).toEqual([200, 1]);
  server.child.kill('SIGTERM');
  await server.exited;
  const loaded = readdirSync(coverage).flatMap((file) =>
    JSON.parse(readFileSync(join(coverage, file), 'utf8')).result.map(({ url }) => url),
  );
  expect(loaded).toEqual(expect.arrayContaining([expect.stringContaining('/express/'), 'node:http']));
  expect(loaded.filter((url) => COSTLY.test(url))).toEqual([]);
});
