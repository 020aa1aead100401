import { randomBytes } from 'node:crypto';
import { appendFileSync, cpSync, mkdtempSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import express, { type Express } from 'express';
import { packageFile } from '#shared/base/settings/package-files.ts';
import { createLogger } from '#shared/base/telemetry/log.ts';
import { readList } from '#shared/features/list/read-list.ts';
import { loadConfig } from '#shared/project/load.ts';
import { type Address, listen } from '../listen.ts';
import { Service } from '../service.ts';
import { publicApp } from '../sink/app.ts';
import type { Sink } from '../sink/sink.ts';
import { limitedRoute } from '../sink/visit.ts';
import { Blog } from './blog.ts';
import { helpDesk, TICKETS } from './help-desk.ts';
import { mailbox } from './mailbox.ts';
import { MAILBOX } from './mailbox-page.ts';
import { demoPage } from './page.ts';

// Where the starter project expects the sample APIs.
const SAMPLES: Address = { host: '127.0.0.1', port: 9000 };
// Where the README has its reader serve a page of their own.
const OWN_PAGES = ['http://localhost:8000', 'http://127.0.0.1:8000'];

export interface Demo {
  readonly service: Service;
  readonly ticketsUrl: string;
  readonly blogUrl: string;
  readonly mailboxUrl: string;
  readonly adminToken: string;
  close(): Promise<void>;
}

/** Runs a copy of the starter project, a contact form and a long form against the sample help desk and blog, with the console on. */
export async function startDemo(address: Address): Promise<Demo> {
  const blog = new Blog();
  const samples = express().use(helpDesk(), blog.app);
  const listener = await listen(samples, SAMPLES).catch(() => listen(samples, { ...SAMPLES, port: 0 }));
  const ticketsUrl = listener.url + TICKETS;
  const blogUrl = `${listener.url}/api/comments`;
  const mailboxUrl = listener.url + MAILBOX;
  const folder = mkdtempSync(join(tmpdir(), 'formsink-demo-'));
  process.once('exit', () => rmSync(folder, { recursive: true, force: true }));
  const adminToken = randomBytes(12).toString('hex');
  const config = await loadConfig(copyStarter(folder, listener.url, adminToken));

  const app = (sink: Sink): Express => {
    // Beside the tickets, which other hosts cannot read either, whatever --host says.
    const formFile = readFileSync(join(folder, 'forms/contact.yaml'), 'utf8');
    samples.use(mailbox(sink.runtime, () => ({ demoUrl: `${service.url}/`, consoleUrl: service.adminUrl, formFile })));
    const home = limitedRoute(sink, async (visit) => {
      const list = config.lists.get('comments');
      const comments = list ? (await readList(list, {}, sink.runtime, visit.visitor)).items : [];
      const result = (await sink.sessions.read(visit.request)).sessionAttributes.get('result');
      visit.sendPage(
        200,
        demoPage({
          ticketsUrl,
          mailboxUrl,
          collection: blogUrl,
          comments,
          lastWrite: blog.lastWrite,
          result,
          consoleUrl: service.adminUrl,
        }),
      );
    });
    return express()
      .disable('x-powered-by')
      .get('/', home)
      .use('/demo', express.static(packageFile('dist/assets/demo')))
      .use(publicApp(sink));
  };
  const service: Service = await Service.start(config, { address, app, courier: true }, createLogger());
  return {
    service,
    ticketsUrl,
    blogUrl,
    mailboxUrl,
    adminToken,
    close: () => service.stop(false).then(() => listener.close()),
  };
}

function copyStarter(folder: string, samplesOrigin: string, adminToken: string): string {
  cpSync(packageFile('templates'), folder, { recursive: true });
  for (const name of ['contact.yaml', 'return.yaml'])
    cpSync(packageFile(`dist/assets/demo/${name}`), join(folder, 'forms', name));
  const file = join(folder, 'formsink.yaml');
  const starter = readFileSync(file, 'utf8')
    .replaceAll(`http://${SAMPLES.host}:${SAMPLES.port}`, samplesOrigin)
    .replace('origins: []', `origins: ${JSON.stringify(OWN_PAGES)}`);
  // Cookies are shared across a host's ports, and a real service may run beside the demo.
  writeFileSync(file, `${starter}\ncookie: { name: formsink-demo }\nadmin: { port: 0, token: "${adminToken}" }\n`);
  appendFileSync(file, 'mail: { url: "folder:mail", from: forms@example.org }\n');
  appendFileSync(join(folder, 'forms/comment.yaml'), 'redirect: /\n');
  return file;
}
