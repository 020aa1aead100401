import { createHash } from 'node:crypto';
import type { FieldValue } from '#shared/content/post/posted-form.ts';
import { digestOf } from '#shared/sending/delivery/idempotency.ts';
import type { Scope } from './scope.ts';

/** Of a reference's values or rows. Empty ones are left out: a field is absent from one post, and blank in the next. */
export function digestsIn(scope: Scope, name: string): unknown {
  const filled = (entries: readonly FieldValue[]): unknown => entries.filter((entry) => entry !== '').map(digestOf);
  return scope.rowsOf(name)?.map(({ cells }) => [...cells.values()].map(filled)) ?? filled(scope.entriesOf(name));
}

export function digestOfJson(value: unknown): string {
  return createHash('sha256').update(JSON.stringify(value)).digest('base64url');
}
