import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { onTestFinished, vi } from 'vitest';
import { ROOT } from './cli.ts';
import { writeFolder } from './project.ts';
import { startSink } from './sink.ts';

/** The files of a docs page, or of one section: each code block that follows a line with its path and a colon. */
export function exampleFiles(page, heading?) {
  const text = readFileSync(join(ROOT, 'docs', `${page}.md`), 'utf8');
  const part = heading ? text.split(/^## /m).find((section) => section.startsWith(`${heading}\n`)) : text;
  return Object.fromEntries(
    Array.from(part.matchAll(/^`(\S+)`:\n\n```\w*\n(.*?)^```$/gms), ([, path, content]) => [path, content]),
  );
}

export async function startExample(files, environment = {}) {
  for (const [name, value] of Object.entries(environment)) vi.stubEnv(name, value);
  onTestFinished(() => vi.unstubAllEnvs());
  const folder = writeFolder(files);
  return { folder, ...(await startSink(folder)) };
}
