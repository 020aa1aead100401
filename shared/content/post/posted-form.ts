import { SinkError } from '#shared/base/result/errors.ts';
import { quote } from '#shared/base/text/wording.ts';

export interface Upload {
  readonly filename: string;
  readonly contentType: string;
  readonly bytes: Buffer;
  readonly size: number;
  /** The character set to read it in, should it be wanted as text. */
  readonly charset: string;
}

export type FieldValue = string | Upload;

export interface PostedField {
  readonly name: string;
  readonly value: FieldValue;
  /** Present if a program wrote it: then a number has a point, whatever the language. */
  readonly writtenAs?: 'number' | 'text';
}

export interface PostedForm {
  /** In the order of the post. An untouched file input is left out. */
  readonly fields: readonly PostedField[];
  /** Fields that could not be read. They matter only to a reader who wants them. */
  readonly unreadable: readonly { readonly name: string; readonly cause: string }[];
}

export function requireReadable({ unreadable }: PostedForm, wanted: (name: string) => boolean): void {
  const field = unreadable.find(({ name }) => wanted(name));
  if (field !== undefined) throw new SinkError('bad_form', `The field ${quote(field.name)} ${field.cause}.`);
}

export function textField({ fields }: PostedForm, name: string): string | undefined {
  const value = fields.find((field) => field.name === name)?.value;
  return typeof value === 'string' ? value : undefined;
}

type ShownFile = Pick<Upload, 'filename' | 'contentType' | 'size'>;

/** As a browser or a program is told of it: a file by its name, type and size. */
export function withoutBytes(value: string | ShownFile): string | ShownFile {
  return typeof value === 'string'
    ? value
    : { filename: value.filename, contentType: value.contentType, size: value.size };
}
