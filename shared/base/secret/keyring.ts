import { hkdfSync, randomBytes, randomUUID } from 'node:crypto';
import { existsSync, linkSync, mkdirSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { systemCode } from '../result/errors.ts';
import { ConfigError } from '../settings/problem.ts';

/** A purpose is part of every key made for it, so renaming one would orphan what users have stored. */
type Purpose = 'cookie' | 'signature' | 'store' | 'spam' | 'console';

/** One key for each secret, newest first. The first writes, and all of them read. */
export type Keys = readonly [Buffer, ...Buffer[]];

export class Keyring {
  readonly #secrets: readonly string[];
  readonly #folder: string;
  readonly #derived = new Map<Purpose, Keys>();

  /** Without secrets, one is generated below `folder`. */
  constructor(secrets: readonly string[] | undefined, folder: string) {
    this.#secrets = secrets ?? [];
    this.#folder = folder;
  }

  keys(purpose: Purpose): Keys {
    const known = this.#derived.get(purpose);
    if (known !== undefined) return known;
    const derive = (secret: string): Buffer => Buffer.from(hkdfSync('sha256', secret, '', `formsink ${purpose}`, 32));

    const [newest = generatedSecret(join(this.#folder, '.formsink')), ...older] = this.#secrets;
    const keys: Keys = [derive(newest), ...older.map(derive)];
    this.#derived.set(purpose, keys);
    return keys;
  }
}

function generatedSecret(folder: string): string {
  const file = join(folder, 'secret');
  let secret: string;
  try {
    if (!existsSync(file)) generateSecret(folder, file);
    secret = readFileSync(file, 'utf8').trim();
  } catch (error) {
    throw new ConfigError([
      {
        file,
        line: 1,
        message: `A secret cannot be kept here (${systemCode(error)}). Set secret in the configuration.`,
      },
    ]);
  }
  if (secret === '')
    throw new ConfigError([{ file, line: 1, message: 'The secret is empty. Restore or delete the file.' }]);
  return secret;
}

// Linking a finished file lets processes that start together agree on one secret.
function generateSecret(folder: string, file: string): void {
  mkdirSync(folder, { recursive: true, mode: 0o700 });
  writeFileSync(join(folder, '.gitignore'), '*\n');
  const draft = `${file}.${randomUUID()}`;
  writeFileSync(draft, `${randomBytes(32).toString('base64url')}\n`, { mode: 0o600, flush: true });
  try {
    linkSync(draft, file);
  } catch (error) {
    if (systemCode(error) !== 'EEXIST') throw error;
  } finally {
    rmSync(draft);
  }
}
