import type { Result } from '#shared/base/result/result.ts';
import type { PostedField, PostedForm, Upload } from '#shared/content/post/posted-form.ts';

/** A file that lies beside its draft in the store. */
export interface StoredFile extends Omit<Upload, 'bytes'> {
  readonly file: string;
}

export interface DraftField extends Omit<PostedField, 'value'> {
  readonly value: string | StoredFile;
}

/** A form that is being filled in. It is sealed as JSON. */
export interface Draft {
  readonly version: 1;
  /** Whoever knows it may read and change the draft, so the store has only its hash outside the seal. */
  readonly id: string;
  readonly form: string;
  /** Its numbers are written as this language writes them. */
  readonly language: string;
  readonly startedAt: number;
  /** Of an edit form: the record as it opened. Not as a token, which would not outlive a rotation of the secret. */
  readonly record?: { readonly url: string; readonly version: string };
  /** As they were typed, valid or not. None once it is submitted. */
  readonly fields: readonly DraftField[];
  /** The numbers of the pages that have been left, by any button. */
  readonly visited: readonly number[];
  /** The idempotency key that it is sent under. Only a refusal replaces it. */
  readonly key: string;
  /** When it was first sent under that key, unless nothing can have come of that. */
  readonly triedAt?: number;
  readonly isBeingSent?: boolean;
  /** The address that its link was last mailed to. */
  readonly mailedTo?: string;
  /** Of the last submit. An error's is dropped as its fields are changed. */
  readonly result?: Result;
  /** Once it is submitted: the answers that its confirmation shows. */
  readonly confirmed?: readonly (readonly [name: string, words: string])[];
}

export function isSubmitted({ result }: Draft): boolean {
  return result !== undefined && result.status !== 'error';
}

export function filesOf(draft: Draft | undefined): StoredFile[] {
  return draft?.fields.flatMap(({ value }) => (typeof value === 'string' ? [] : value)) ?? [];
}

/** As a post. Without `contents` its files have no bytes, which is enough to check and show them. */
export function asPosted({ fields }: Draft, contents?: ReadonlyMap<string, Buffer>): PostedForm {
  return {
    fields: fields.map(({ name, value, writtenAs }): PostedField => {
      if (typeof value === 'string') return { name, value, writtenAs };
      const { file, ...facts } = value;
      return { name, value: { bytes: contents?.get(file) ?? Buffer.alloc(0), ...facts } };
    }),
    unreadable: [],
  };
}
