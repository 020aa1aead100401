import { mkdirSync, readdirSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { expect } from 'vitest';
import { install } from './install.mjs';
import { record } from './record.mjs';

const HERE = fileURLToPath(new URL('.', import.meta.url));

/** The checkout under test. */
export const TODAY = join(HERE, '../..');

export const RELEASES = readdirSync(HERE)
  .filter((name) => /^[0-9a-f]{7}$/.test(name))
  .map((commit) => ({ commit, folder: join(HERE, commit) }));

/** The release's project on today's build, with the secret that the release generated for it. */
export async function installProject(folder) {
  const project = await install(join(folder, 'project'), TODAY);
  mkdirSync(join(project.cwd, '.formsink'));
  writeFileSync(join(project.cwd, '.formsink/secret'), readFileSync(join(folder, 'secret.txt')));
  return project;
}

/** Sends a recorded request again. Today's answer may have more members, but its calls must be the release's. */
export async function expectAsRecorded(server, target, { request, answer, calls }) {
  const today = await record(server, target, request);
  expect(today, `${request.path} ${JSON.stringify(request.fields) ?? ''}`).toMatchObject({ answer, calls });
  return today;
}

/** A later release may add to a list, and may drop nothing. */
export function expectNoneMissing(released, today) {
  expect(released).not.toEqual([]);
  expect(released.filter((line) => !today.includes(line))).toEqual([]);
}
