import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, onTestFinished, test } from 'vitest';
import { send } from './client.mjs';
import { formsink, serve } from './command.mjs';
import { install } from './install.mjs';
import { RELEASES, TODAY } from './releases.ts';

test.each(RELEASES)('the starter project of $commit checks, passes its cases and serves', async ({ folder }) => {
  const project = await install(join(folder, 'starter'), TODAY);
  onTestFinished(project.remove);
  // The one edit that `formsink init` asks for.
  const file = join(project.cwd, 'formsink.yaml');
  writeFileSync(file, readFileSync(file, 'utf8').replaceAll('http://127.0.0.1:9000', project.target.url));

  const [, report] = await Promise.all([formsink(TODAY, ['check'], project), formsink(TODAY, ['test'], project)]);
  expect(report).toContain('sends a comment with its tags');

  const server = await serve(TODAY, [], project);
  onTestFinished(server.stop);
  expect((await send(server, { path: '/forms/comment' })).text).toContain('Add a comment');
  const { json } = await send(server, { path: '/forms/comment', fields: { name: 'A reader', body: 'Tea & cake' } });
  expect(json.status).toBe('success');
  expect(project.target.take()).toMatchObject([
    { method: 'POST', path: '/api/comments', body: expect.stringContaining('>Tea &amp; cake</content>') },
  ]);
});
