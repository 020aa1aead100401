import { randomUUID } from 'node:crypto';
import { createWriteStream, existsSync, openSync, realpathSync, renameSync, rmSync, statSync } from 'node:fs';
import { pipeline } from 'node:stream/promises';
import { systemCode } from '#shared/base/result/errors.ts';
import { quote } from '#shared/base/text/wording.ts';
import { printable } from './terminal.ts';
import { OutputError } from './usage.ts';

type Chunks = AsyncIterable<string | Buffer>;

/** To standard output, or to a file that only its owner may read, and that is there only once it is complete. */
export async function writeOutput(chunks: Chunks, file: string | undefined): Promise<void> {
  try {
    if (file === undefined)
      await pipeline(process.stdout.isTTY ? forTerminal(chunks) : chunks, process.stdout, { end: false });
    else if (!existsSync(file)) await saveWhole(chunks, file);
    else if (statSync(file).isFile()) await saveWhole(chunks, realpathSync(file));
    // A pipe or a device must not be replaced.
    else await pipeline(chunks, createWriteStream(file));
  } catch (error) {
    if (!(error instanceof Error && 'syscall' in error)) throw error;
    throw new OutputError(
      `${file === undefined ? 'The output' : quote(file)} cannot be written: ${systemCode(error)}.`,
    );
  }
}

async function saveWhole(chunks: Chunks, file: string): Promise<void> {
  const partial = `${file}.${randomUUID().slice(0, 8)}.partial`;
  try {
    await pipeline(chunks, createWriteStream(partial, { fd: openSync(partial, 'wx', 0o600) }));
    renameSync(partial, file);
  } finally {
    rmSync(partial, { force: true });
  }
}

async function* forTerminal(chunks: Chunks): Chunks {
  for await (const chunk of chunks) yield printable(chunk.toString());
}
