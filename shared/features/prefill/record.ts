import { createHash } from 'node:crypto';
import { decrypt, encrypt } from '#shared/base/secret/encryption.ts';
import type { Keyring } from '#shared/base/secret/keyring.ts';
import type { ParsedDocument } from '#shared/content/document/document.ts';
import type { Visitor } from '#shared/io/identity/visitor.ts';
import { withoutWeakMark } from '#shared/io/target/etag.ts';
import type { ListNeeds } from '../list/fetch-document.ts';
import { readRecord } from '../list/read-record.ts';
import type { Prefill } from './prefill.ts';

/** An edit form's record as it is now. */
export interface CurrentRecord {
  readonly document: ParsedDocument;
  readonly etag?: string;
  /** A digest that changes when the record does. */
  readonly version: string;
}

/** Undefined if the target has nothing there. */
export async function readCurrent(
  { target, profile, version }: Prefill,
  url: URL,
  needs: ListNeeds,
  visitor: Visitor,
): Promise<CurrentRecord | undefined> {
  const found = await readRecord({ name: 'prefill', target, profile, settings: { follow: [] } }, url, needs, visitor);
  if (found === undefined) return undefined;
  const { document, reply } = found;
  const { etag } = reply.headers;
  const stated = version && document.top.select(version)[0]?.text();
  return {
    document,
    etag,
    version: createHash('sha256')
      .update(stated ?? (etag === undefined ? reply.body : withoutWeakMark(etag)))
      .digest('base64url'),
  };
}

/** It opens only for the same form and the same record. */
export function sealVersion(version: string, form: string, url: URL, keyring: Keyring): string {
  return encrypt(Buffer.from(version), purposeOf(form, url), keyring.keys('store'));
}

export function openVersion(token: string, form: string, url: URL, keyring: Keyring): string | undefined {
  return decrypt(token, purposeOf(form, url), keyring.keys('store'))?.toString();
}

// The path alone, so that a page that is open outlives a move of its target.
function purposeOf(form: string, { pathname, search }: URL): string {
  return `version ${form} ${pathname}${search}`;
}
