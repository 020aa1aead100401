import { randomUUID } from 'node:crypto';
import { SinkError } from '#shared/base/result/errors.ts';
import { KEEP_FIELD, namesIn, ownerOf, REMOVE_FIELD } from '#shared/content/description/pages.ts';
import type { PostedForm } from '#shared/content/post/posted-form.ts';
import { fieldNameOf } from '#shared/content/validation/rows.ts';
import { rulesOf } from '#shared/content/validation/rules.ts';
import type { Form } from '../form/form.ts';
import { pagesOf } from '../form/pages.ts';
import { requireReadableFields } from '../form/validate-form.ts';
import { type Draft, type DraftField, isSubmitted } from './draft.ts';

/** What a post changes in a draft. */
export interface Change {
  readonly fields: readonly DraftField[];
  /** The bytes of its files. */
  readonly contents: ReadonlyMap<string, Buffer>;
  /** Fields and groups that lose what they had, whether or not they get anything new. */
  readonly replaced: ReadonlySet<string>;
  /** Of those, the fields and cells whose files stay unless new ones come. */
  readonly keptFiles: ReadonlySet<string>;
  /** The number of the page that it leaves. */
  readonly page?: number;
}

/** With `page`, the post speaks for all of that page's fields, since a browser says nothing of an unticked box. */
export function changeOf(form: Form, posted: PostedForm, page?: number): Change {
  requireReadableFields(form, posted);
  const contents = new Map<string, Buffer>();
  const declared = posted.fields
    .map(({ name, value, writtenAs }) => ({ name: fieldNameOf(name), value, writtenAs }))
    .filter(({ name }) => rulesOf(form.rules, name) !== undefined);
  const filled = new Set(declared.filter(({ value }) => value !== '').map(({ name }) => name));
  const fields = declared.flatMap(({ name, value, writtenAs }): DraftField[] => {
    if (form.rules.get(name)?.format.kind === 'group' || (value === '' && filled.has(name))) return [];
    if (typeof value === 'string') return [{ name, value, writtenAs }];
    const { bytes, ...facts } = value;
    const file = randomUUID();
    contents.set(file, bytes);
    return [{ name, value: { file, ...facts } }];
  });
  const named = (field: string): string[] =>
    posted.fields.flatMap(({ name, value }) => (name === field && typeof value === 'string' ? value : []));
  const removed = named(REMOVE_FIELD);
  const onPage = page === undefined ? [] : namesIn(pagesOf(form.settings)[page - 1]?.fields ?? []);
  return {
    fields,
    contents,
    replaced: new Set([...onPage, ...declared.map(({ name }) => name)]),
    keptFiles: new Set(named(KEEP_FIELD).filter((name) => !removed.includes(name) && !filled.has(name))),
    page,
  };
}

export function merged(draft: Draft, { fields, replaced, keptFiles, page }: Change): Draft {
  const isReplaced = (name: string): boolean => replaced.has(name) || replaced.has(ownerOf(name));
  const kept = draft.fields.filter(
    ({ name, value }) => !isReplaced(name) || (typeof value !== 'string' && keptFiles.has(name)),
  );
  // What the target has said of a field stands until the visitor has been back to it.
  const errors = draft.result?.errors?.filter(({ field }) => !isReplaced(field)) ?? [];
  const isInDoubt = draft.triedAt !== undefined;
  const result =
    draft.result && (isInDoubt || errors.length > 0)
      ? { ...draft.result, errors: draft.result.errors && errors }
      : undefined;
  const visited = page === undefined ? draft.visited : [...new Set([...draft.visited, page])];
  return { ...draft, fields: [...kept, ...fields.filter(({ name }) => !keptFiles.has(name))], visited, result };
}

/** A change that is acknowledged must also be what is sent, so one that comes too late is refused. */
export function changed(draft: Draft, change: Change): Draft {
  if (isSubmitted(draft))
    throw new SinkError('idempotency_conflict', 'This draft has been submitted, and cannot be changed.');
  if (draft.isBeingSent)
    throw new SinkError('idempotency_conflict', 'This draft is being sent. Submit it again to learn the outcome.');
  return merged(draft, change);
}

/** For the change that comes with a submit. A repeat, or one after a crash, only asks for the outcome. */
export function mergedOnce(draft: Draft, change: Change): Draft {
  return isSubmitted(draft) || draft.isBeingSent ? draft : merged(draft, change);
}
