import { chmodSync, existsSync, mkdirSync, readFileSync, utimesSync, writeFileSync } from 'node:fs';
import http from 'node:http';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { eventually, start } from '../support/cli.ts';
import { call } from '../support/client.ts';
import { describeWith } from '../support/programs.ts';
import { order, writeFolder } from '../support/project.ts';
import { expectError, op, startShop } from '../support/sink.ts';
import { freePort } from '../support/system.mjs';
import { listenOn } from '../support/target.ts';

const MODULES = ['mpm_event', 'authz_core', 'dav', 'dav_fs', 'deflate'];

async function startApache(apache) {
  const root = writeFolder();
  const documents = join(root, 'documents');
  mkdirSync(documents);
  for (const folder of [root, documents]) chmodSync(folder, 0o777);
  const port = await freePort();
  const lines = [
    ...MODULES.map((name) => `LoadModule ${name}_module /usr/lib/apache2/modules/mod_${name}.so`),
    ...(process.getuid() === 0 ? ['User nobody', 'Group nogroup'] : []),
    ...['ServerName localhost', `Listen 127.0.0.1:${port}`, 'PidFile httpd.pid', 'ErrorLog error.log'],
    ...[`DocumentRoot ${documents}`, `DavLockDB ${root}/locks`, 'SetOutputFilter DEFLATE'],
    ...[`<Directory ${documents}>`, 'Dav On', 'Require all granted', '</Directory>'],
  ];
  writeFileSync(join(root, 'httpd.conf'), lines.join('\n'));
  start(apache, ['-d', root, '-f', 'httpd.conf', '-X']);
  const url = `http://127.0.0.1:${port}`;
  await eventually(async () => (await call(url, { method: 'OPTIONS' })).headers.dav).toBeDefined();
  return { url, file: join(documents, 'order.xml') };
}

// Apache gives a file only a weak ETag in the second of its change.
const age = (file, seconds) => utimesSync(file, new Date(), new Date(Date.now() - seconds * 1000));

describeWith('apache2', 'Apache httpd with mod_dav', (apache) => {
  test('a document is created, edited under its ETag, and deleted', async () => {
    const { url, file } = await startApache(apache);
    // Reading a value from here happens between the GET and the PUT, which is when a rival's edit must land.
    const rival = http.createServer((_request, response) => {
      writeFileSync(file, order('<note>rival</note>'));
      age(file, 30);
      response.end('late');
    });
    const rivalUrl = `http://127.0.0.1:${await listenOn(rival)}/`;
    const { post } = await startShop({ config: { targets: { dav: { url }, rival: { url: rivalUrl } } } });
    const put = { 'ddc.method': 'put', 'ddc.uri.target': `${url}/order.xml` };
    const edit = { ...put, 'ddc.uri.template': `${url}/order.xml` };

    expect((await post({ ...put, ...op('set', 'note', 'żółć & '.repeat(50)) })).json.httpStatusCode).toBe(201);
    age(file, 60);
    expect((await post({ ...edit, ...op('set', 'id', '2') })).json.httpStatusCode).toBe(204);
    expect(readFileSync(file, 'utf8')).toContain(order(`<note>${'żółć &amp; '.repeat(50)}</note>`, '2'));

    age(file, 60);
    const stale = await post({ ...edit, ...op('set', 'note,valueType=uri', rivalUrl) });
    expectError(stale, 424, 'target_rejected', /412.*changed/);
    expect(readFileSync(file, 'utf8')).toBe(order('<note>rival</note>'));

    expect((await post({ ...put, 'ddc.method': 'delete', 'ddc.uri.template': undefined })).json.httpStatusCode).toBe(
      204,
    );
    expect(existsSync(file)).toBe(false);
  });
});
