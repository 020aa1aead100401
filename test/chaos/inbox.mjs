import { join } from 'node:path';
import { buffer } from 'node:stream/consumers';
import pino from 'pino';
import { digestOf } from './files.mjs';

const built = (path) => import(new URL(`../../dist/shared/${path}.js`, import.meta.url));

/** All that a project has kept. This build reads it, whichever one wrote it. */
export async function readInbox(folder) {
  const [{ loadConfig }, { Runtime }, { eachSubmission, piecesOfFile }] = await Promise.all(
    ['project/load', 'project/runtime', 'features/inbox/read'].map(built),
  );
  const runtime = new Runtime(await loadConfig(join(folder, 'formsink.yaml')), pino({ enabled: false }));
  const inbox = [];
  try {
    for await (const kept of eachSubmission({}, runtime)) {
      const { form, post, outcome, created_at } = kept.row;
      const { fields = {}, files = [] } = kept.content ?? {};
      const digests = [];
      for (const [index, { filename }] of files.entries())
        digests.push(digestOf(filename, await buffer(piecesOfFile(kept, index, runtime)).catch(() => '')));
      const number = Number(fields.number);
      inbox.push({ number, form, post, outcome, keptAt: Number(created_at), fields, files: digests });
    }
  } finally {
    await runtime.close();
  }
  return inbox;
}
