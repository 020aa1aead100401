import { readFileSync } from 'node:fs';
import { resolve } from 'node:path';
import { decodeFile } from '../text/charset.ts';
import { describeFileError } from './files.ts';

const REFERENCE = /\$\$\{|\$\{(?:file:([^}]+)|([A-Za-z_]\w*))\}/g;

/** Expands `${NAME}` and `${file:path}`. `$${` stands for a literal `${`. */
export function substitute(text: string, folder: string): string {
  return text.replace(REFERENCE, (_: string, file: string | undefined, name: string | undefined) => {
    if (file !== undefined) return readSecretFile(folder, file.trim());
    return name === undefined ? '${' : readVariable(name);
  });
}

function readVariable(name: string): string {
  const value = process.env[name];
  if (value === undefined) throw new Error(`The environment variable ${name} is not set.`);
  return value;
}

function readSecretFile(folder: string, file: string): string {
  try {
    // Editors and `echo` end a file with a line break, which is no part of the secret.
    return decodeFile(readFileSync(resolve(folder, file))).text.replace(/[\r\n]+$/, '');
  } catch (error) {
    throw new Error(`The file ${file} ${describeFileError(error)}.`);
  }
}
