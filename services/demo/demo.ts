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
import { readingRoute } from '../sink/visit.ts';
import { Blog } from './blog.ts';
import { demoPage } from './page.ts';

// Where the starter project expects the blog.
const BLOG: Address = { host: '127.0.0.1', port: 9000 };
// Where the README has its reader serve a page of their own.
const OWN_PAGES = ['http://localhost:8000', 'http://127.0.0.1:8000'];

export interface Demo {
  readonly service: Service;
  readonly blogUrl: string;
  readonly adminToken: string;
  close(): Promise<void>;
}

/** Runs a copy of the starter project against the sample blog, with the console on. */
export async function startDemo(address: Address): Promise<Demo> {
  const blog = new Blog();
  const blogListener = await listen(blog.app, BLOG).catch(() => listen(blog.app, { ...BLOG, port: 0 }));
  const blogUrl = `${blogListener.url}/api/comments`;
  const folder = mkdtempSync(join(tmpdir(), 'formsink-demo-'));
  process.once('exit', () => rmSync(folder, { recursive: true, force: true }));
  const adminToken = randomBytes(12).toString('hex');
  const config = await loadConfig(copyStarter(folder, blogListener.url, adminToken));

  const app = (sink: Sink): Express => {
    const home = readingRoute(sink, async (visit) => {
      const list = config.lists.get('comments');
      const comments = list ? (await readList(list, {}, sink.runtime, visit.visitor)).items : [];
      const result = (await sink.sessions.read(visit.request)).sessionAttributes.get('result');
      visit.sendPage(
        200,
        demoPage({ collection: blogUrl, comments, lastWrite: blog.lastWrite, result, consoleUrl: service.adminUrl }),
      );
    });
    return express()
      .disable('x-powered-by')
      .get('/', home)
      .use('/demo', express.static(packageFile('dist/assets/demo')))
      .use(publicApp(sink));
  };
  const service: Service = await Service.start(config, { address, app, courier: true }, createLogger());
  return { service, blogUrl, adminToken, close: () => service.stop(false).then(() => blogListener.close()) };
}

function copyStarter(folder: string, blogOrigin: string, adminToken: string): string {
  cpSync(packageFile('templates'), folder, { recursive: true });
  const file = join(folder, 'formsink.yaml');
  const starter = readFileSync(file, 'utf8')
    .replaceAll(`http://${BLOG.host}:${BLOG.port}`, blogOrigin)
    .replace('origins: []', `origins: ${JSON.stringify(OWN_PAGES)}`);
  // Cookies are shared across a host's ports, and a real service may run beside the demo.
  writeFileSync(file, `${starter}\ncookie: { name: formsink-demo }\nadmin: { port: 0, token: "${adminToken}" }\n`);
  appendFileSync(join(folder, 'forms/comment.yaml'), 'redirect: /\n');
  return file;
}
