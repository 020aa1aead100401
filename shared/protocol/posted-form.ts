import { quote } from '../text/wording.ts';
import { SinkError } from './errors.ts';

export interface Upload {
  readonly filename: string;
  readonly contentType: string;
  readonly bytes: Buffer;
  /** The character set to read it in, should it be wanted as text. */
  readonly charset: string;
}

export type FieldValue = string | Upload;

export interface PostedField {
  readonly name: string;
  readonly value: FieldValue;
}

export interface PostedForm {
  /** In the order of the post. An untouched file input is left out. */
  readonly fields: readonly PostedField[];
  /** Fields whose bytes are invalid in their character set. They matter only to a reader who wants them. */
  readonly unreadable: readonly { readonly name: string; readonly charset: string }[];
}

export function requireReadable({ unreadable }: PostedForm, wanted: (name: string) => boolean): void {
  const field = unreadable.find(({ name }) => wanted(name));
  if (field === undefined) return;
  const message = `The field ${quote(field.name)} is not valid text in ${quote(field.charset)}.`;
  throw new SinkError('bad_form', `${message} Send UTF-8, or name the character set in a _charset_ field.`);
}
