import { appendFileSync, cpSync, mkdtempSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import express from 'express';
import { loadConfig } from '../../shared/config/load.ts';
import { readList } from '../../shared/list/read-list.ts';
import { Runtime } from '../../shared/pipeline/runtime.ts';
import { createLogger } from '../../shared/telemetry/log.ts';
import { Courier } from '../courier/courier.ts';
import { type Address, type Listener, listen } from '../listen.ts';
import { packageFile } from '../package-files.ts';
import { publicApp } from '../sink/app.ts';
import { createSink } from '../sink/sink.ts';
import { readingRoute } from '../sink/visit.ts';
import { Blog } from './blog.ts';
import { demoPage } from './page.ts';

// Where the starter project expects the blog.
const BLOG: Address = { host: '127.0.0.1', port: 9000 };

export interface Demo extends Listener {
  readonly blogUrl: string;
}

/** Runs a copy of the starter project against the sample blog. */
export async function startDemo(address: Address): Promise<Demo> {
  const blog = new Blog();
  const blogListener = await listen(blog.app, BLOG).catch(() => listen(blog.app, { ...BLOG, port: 0 }));
  const folder = mkdtempSync(join(tmpdir(), 'formsink-demo-'));
  process.once('exit', () => rmSync(folder, { recursive: true, force: true }));
  const runtime = new Runtime(await loadConfig(copyStarter(folder, blogListener.url)), createLogger());
  const courier = new Courier(runtime);
  const sink = createSink(runtime);
  const list = runtime.config.lists.get('comments');
  const collection = `${blogListener.url}/api/comments`;

  const app = express().disable('x-powered-by');
  app.get(
    '/',
    readingRoute(sink, async (visit) => {
      const comments = list ? (await readList(list, {}, runtime, visit.visitor)).items : [];
      const result = (await sink.sessions.read(visit.request)).sessionAttributes.get('result');
      visit.sendPage(200, demoPage({ collection, comments, lastWrite: blog.lastWrite, result }));
    }),
  );
  app.use('/demo', express.static(packageFile('dist/assets/demo')));
  const listener = await listen(app.use(publicApp(sink)), address);
  return {
    url: listener.url,
    blogUrl: collection,
    async close(): Promise<void> {
      await Promise.all([listener.close(), blogListener.close(), courier.stop()]);
      await runtime.close();
    },
  };
}

function copyStarter(folder: string, blogOrigin: string): string {
  cpSync(packageFile('templates'), folder, { recursive: true });
  const file = join(folder, 'formsink.yaml');
  const starter = readFileSync(file, 'utf8').replaceAll(`http://${BLOG.host}:${BLOG.port}`, blogOrigin);
  // Cookies are shared across a host's ports, and a real service may run beside the demo.
  writeFileSync(file, `${starter}\ncookie: { name: formsink-demo }\n`);
  appendFileSync(join(folder, 'forms/comment.yaml'), 'redirect: /\n');
  return file;
}
