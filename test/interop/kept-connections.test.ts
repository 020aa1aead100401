import { chmodSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { expect, test } from 'vitest';
import { eventually, start } from '../support/cli.ts';
import { call } from '../support/client.ts';
import { describeWith } from '../support/programs.ts';
import { writeFolder } from '../support/project.ts';
import { startRelay, startWriter, WARM_UP } from '../support/sharing.ts';
import { freePort } from '../support/system.mjs';

const NODE_APP = `import { appendFileSync } from 'node:fs'; import http from 'node:http'; import { text } from 'node:stream/consumers';
http.createServer(async (request, response) => {
  const note = await text(request).catch(() => '');
  if (request.method === 'POST') appendFileSync('notes', note + '\\n');
  response.end();
  // Unannounced, as a restart would.
  setTimeout((socket, read) => socket.bytesRead === read && socket.destroy(), 10, request.socket, request.socket.bytesRead);
}).listen(process.argv[2], '127.0.0.1');`;
const PHP_APP = `<?php if ($_SERVER['REQUEST_METHOD'] === 'POST') file_put_contents('notes', file_get_contents('php://input') . "\\n", FILE_APPEND | LOCK_EX);`;
const RACK_APP = `run ->(env) { File.write('notes', env['rack.input'].read + "\\n", mode: 'a') if env['REQUEST_METHOD'] == 'POST'; [200, {}, []] }`;

// Each closes idle connections about as fast as the posts come. The proxies have the Node app behind them.
const SERVERS = {
  node: { args: (_folder, port) => ['app.mjs', String(port)] },
  nginx: {
    args: (folder) => ['-p', folder, '-e', 'stderr', '-c', 'server.conf'],
    config: (
      port,
      upstream,
    ) => `daemon off; master_process off; pid pid; events {} http { access_log off; keepalive_timeout 10ms;
      ${['client_body', 'proxy', 'fastcgi', 'uwsgi', 'scgi'].map((kind) => `${kind}_temp_path ${kind};`).join(' ')}
      server { listen 127.0.0.1:${port}; location / { proxy_pass ${upstream}; } } }`,
  },
  apache2: {
    args: (folder) => ['-d', folder, '-f', 'server.conf', '-X'],
    config: (port, upstream) =>
      [
        ...['mpm_event', 'authz_core', 'proxy', 'proxy_http'].map(
          (name) => `LoadModule ${name}_module /usr/lib/apache2/modules/mod_${name}.so`,
        ),
        ...(process.getuid() === 0 ? ['User nobody', 'Group nogroup'] : []),
        ...['ServerName localhost', `Listen 127.0.0.1:${port}`, 'PidFile httpd.pid', 'ErrorLog error.log'],
        ...['KeepAliveTimeout 2', 'MaxKeepAliveRequests 7', `ProxyPass / ${upstream}/ disablereuse=on`],
      ].join('\n'),
  },
  puma: {
    args: (_folder, port) => ['-C', 'server.conf', '-b', `tcp://127.0.0.1:${port}`, 'app.ru'],
    config: () => 'persistent_timeout 1\nthreads 8, 8',
  },
  php: { args: (_folder, port) => ['-S', `127.0.0.1:${port}`, 'app.php'], keepsNone: true },
};

for (const [name, { args, config, keepsNone = false }] of Object.entries(SERVERS)) {
  describeWith(name, `writes in a row to ${name}`, (program) => {
    test.each([0, 5])('each arrives once, where also one in %i kept connections is reset', async (dropsEvery) => {
      const [port, behind] = [await freePort(), await freePort()];
      const files = { 'app.mjs': NODE_APP, 'app.php': PHP_APP, 'app.ru': RACK_APP, notes: '' };
      const folder = writeFolder({ ...files, 'server.conf': config?.(port, `http://127.0.0.1:${behind}`) ?? '' });
      chmodSync(folder, 0o777);
      start(process.execPath, ['app.mjs', String(behind)], { cwd: folder });
      start(program, args(folder, port), { cwd: folder });
      const url = `http://127.0.0.1:${port}`;
      await eventually(async () => (await call(url)).status).toBe(200);
      const relay = await startRelay(url, { dropsEvery });
      const { many } = await startWriter(relay.url);
      const notes = [
        ...(await many(WARM_UP)),
        ...(await many(30, 4)),
        ...(await many(30, 1, () => sleep(Math.random() * 15))),
      ];
      expect(readFileSync(join(folder, 'notes'), 'utf8').split('\n').slice(0, -1).sort()).toEqual(notes.sort());
      expect(relay.connections < notes.length).toBe(!keepsNone);
      if (keepsNone) expect(relay.asked).toBe(1);
    });
  });
}
