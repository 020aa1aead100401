import { SinkError } from '#shared/base/result/errors.ts';
import { MalformedError } from '#shared/base/text/position.ts';
/** Runs `parse`, and turns its complaint about the input into a `bad_document` that names the subject. */
export function parsing<Parsed>(subject: string, parse: () => Parsed): Parsed {
  try {
    return parse();
  } catch (error) {
    throw blaming(subject, error);
  }
}

export function blaming(subject: string, error: unknown): unknown {
  return error instanceof MalformedError
    ? new SinkError('bad_document', `${subject} is ill-formed at ${error.describe()}`)
    : error;
}
