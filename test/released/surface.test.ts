import { describe, expect, onTestFinished, test } from 'vitest';
import { formsink, readJson } from './command.mjs';
import { compileAndRun } from './compile.mjs';
import { expectNoneMissing, installProject, RELEASES, TODAY } from './releases.ts';
import { listExports, listFlags, listKeys } from './surface.mjs';

// Reading the flags starts a process for each command, so all releases share one reading.
let flags: string[] | undefined;

test('there is a release to hold the build against', () => {
  expect(RELEASES.map(({ commit }) => commit)).toContain('ba3e864');
});

describe.each(RELEASES)('what $commit offered', ({ folder }) => {
  const lists = readJson(folder, 'lists.json');

  async function installed() {
    const project = await installProject(folder);
    onTestFinished(project.remove);
    return project;
  }

  test('every export is still there', () => {
    expectNoneMissing(lists.exports, listExports(TODAY));
  });

  test('every command and flag is still there', async () => {
    flags ??= await listFlags(TODAY);
    expectNoneMissing(lists.flags, flags);
  });

  test('every key is still there, and takes the same words', () => {
    expectNoneMissing(lists.keys, listKeys(TODAY));
  });

  test('its project passes the check', async () => {
    await expect(formsink(TODAY, ['check'], await installed())).resolves.toMatch(/\d forms/);
  });

  test('a program that uses its types and functions compiles, and prints the same', async () => {
    expect(await compileAndRun(await installed())).toBe(readJson(folder, 'host.json'));
  });
});
