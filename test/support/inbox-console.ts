import http from 'node:http';
import { pino } from 'pino';
import { onTestFinished } from 'vitest';
import { adminApp } from '../../services/console/admin-app.ts';
import { History } from '../../shared/base/telemetry/history.ts';
import { Runtime } from '../../shared/project/runtime.ts';
import { TOKEN } from './admin.ts';
import { BROWSER, call } from './client.ts';
import { startMailing } from './inbox.ts';
import { listenOn } from './target.ts';

/** `startMailing` with the console, in this process. `open` gets a page, or posts a form, and follows a redirect. */
export async function startInboxConsole(form, { config, ...options } = {}) {
  const started = await startMailing(form, { config: { admin: { port: 0, token: TOKEN }, ...config }, ...options });
  const log = [];
  const runtime = new Runtime(started.sink.config, pino({}, { write: (line) => log.push(JSON.parse(line)) }));
  onTestFinished(() => runtime.close());
  const url = `http://127.0.0.1:${await listenOn(http.createServer(adminApp(runtime, new History(), {})))}`;
  const headers = { ...BROWSER, authorization: `Bearer ${TOKEN}` };
  const open = async (path, fields?) => {
    const posting = fields && {
      method: 'POST',
      body: String(new URLSearchParams(fields)),
      headers: { ...headers, 'content-type': 'application/x-www-form-urlencoded' },
    };
    const answer = await call(url + path, { headers, ...posting });
    return answer.status === 303 ? open(answer.headers.location) : { ...answer, path };
  };
  return { ...started, runtime, url, headers, log, open };
}

/** The start of each listed submission's answers. */
export const gistsOf = ({ text }) => Array.from(text.matchAll(/<li><a [^>]+><bdi>(.*?)<\/bdi>/g), ([, gist]) => gist);

export const linkOf = ({ text }, words) =>
  new RegExp(`href="([^"]+)">${words}`).exec(text)?.[1].replace(/&(amp|#38);/g, '&');

export const hiddenFieldsOf = ({ text }) =>
  Object.fromEntries(Array.from(text.matchAll(/type="hidden" name="(\w+)" value="(.*?)"/g), (match) => match.slice(1)));
