import { createHmac } from 'node:crypto';
import { SinkError } from '#shared/base/result/errors.ts';
import { sameSecret } from '#shared/base/secret/compare.ts';
import type { Keys } from '#shared/base/secret/keyring.ts';
import type { ParameterName, Parameters } from './parameters.ts';

// v1.<expiry in Unix seconds>.<names of the pinned fields>.<HMAC-SHA256>
const FORMAT = /^(v1\.(\d{1,12})\.([\w-]*))\.([\w-]+)$/;
const VALUE_FIELD = /^ddc\.(itemattribute\.value|state\.value|passback)\./;
const OPERATION_FIELD = /^ddc\.(itemattribute|state)\.operation\./;
const NEVER_SIGNED: readonly string[] = ['ddc.signature', 'ddc.idempotencykey'] satisfies ParameterName[];

export function isValueField(name: ParameterName): boolean {
  return VALUE_FIELD.test(name);
}

/** Whether every signature covers the field, pinned or not. */
export function isSigned(name: ParameterName | undefined): boolean {
  return name !== undefined && !isValueField(name) && !NEVER_SIGNED.includes(name);
}

export function createSignature(
  parameters: Parameters,
  pinned: ReadonlySet<string>,
  expires: Date,
  [key]: Keys,
): string {
  const pins = Buffer.from(JSON.stringify([...pinned].sort())).toString('base64url');
  const head = `v1.${Math.ceil(expires.getTime() / 1000)}.${pins}`;
  return `${head}.${authenticate(coveredText(head, parameters, pinned), key)}`;
}

/** The pinned fields of a post whose signature holds, or undefined for an unsigned post. */
export function verifySignature(
  parameters: Parameters,
  keys: Keys,
  now: Date = new Date(),
): ReadonlySet<string> | undefined {
  const signature = parameters.control('ddc.signature');
  if (signature === undefined) return undefined;
  const [, head = '', expires = '', pins = '', code = ''] = FORMAT.exec(signature) ?? [];
  const pinned = parsePins(pins);
  const covered = coveredText(head, parameters, pinned);
  if (!keys.some((key) => sameSecret(code, authenticate(covered, key)))) {
    throw new SinkError('bad_signature', 'The form does not match its ddc.signature.');
  }
  if (Number(expires) * 1000 < now.getTime())
    throw new SinkError('bad_signature', 'The form has expired. Load the page again.');
  return pinned;
}

function coveredText(head: string, parameters: Parameters, pinned: ReadonlySet<string>): string {
  const names = parameters.names();
  const covered = names.filter((name) => isSigned(name) || pinned.has(name));
  // Browsers rewrite every line break in a field. A file has no text to match, so it stands as null.
  const valuesOf = (name: ParameterName): (string | null)[] =>
    parameters.values(name).map((value) => (typeof value === 'string' ? value.replace(/\r\n?/g, '\n') : null));
  const order = names.filter((name) => OPERATION_FIELD.test(name));
  return JSON.stringify([head, order, covered.sort().map((name) => [name, valuesOf(name)])]);
}

function authenticate(text: string, key: Buffer): string {
  return createHmac('sha256', key).update(text).digest('base64url');
}

function parsePins(encoded: string): Set<string> {
  try {
    const names: unknown = JSON.parse(Buffer.from(encoded, 'base64url').toString());
    return new Set(Array.isArray(names) ? names.filter((name) => typeof name === 'string') : []);
  } catch {
    return new Set();
  }
}
