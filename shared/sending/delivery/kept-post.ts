import { decrypt, encrypt } from '#shared/base/secret/encryption.ts';
import type { Keyring } from '#shared/base/secret/keyring.ts';

export type NamedTexts = readonly (readonly [name: string, texts: readonly string[]])[];

/** What a named form made of a post. A repeat goes on with it, whatever lists, scripts and rules would say by then. */
export interface KeptPost {
  readonly language: string;
  /** As they were typed, without files. */
  readonly entries: NamedTexts;
  readonly hasFiles: boolean;
  /** As they are sent. */
  readonly fields: NamedTexts;
  /** What scripts have computed or set. */
  readonly values: NamedTexts;
  /** For each computed value, the references that its script read, and a digest of their values. */
  readonly sources: readonly (readonly [name: string, references: readonly string[], digest: string])[];
}

/** What every journal has. Only a flow's has a `run` and `entries`. */
export interface JournalHead {
  readonly version: 1 | 2;
  readonly post?: KeptPost;
  /** The URL of the read that tells whether a single write has arrived. */
  readonly settle?: string;
  readonly run?: string;
  readonly entries?: readonly unknown[];
}

export function sealJournal(id: string, content: JournalHead, keyring: Keyring): string {
  return encrypt(Buffer.from(JSON.stringify(content)), `journal ${id}`, keyring.keys('store'));
}

/** The seal is authenticated, so what opens is a journal that we wrote. Undefined if there is none that a secret opens. */
export function openJournal<Content extends JournalHead>(
  id: string,
  sealed: string | null,
  keyring: Keyring,
): Content | undefined {
  const plain = sealed === null ? undefined : decrypt(sealed, `journal ${id}`, keyring.keys('store'));
  return plain && JSON.parse(plain.toString());
}
