import { SinkError } from '#shared/base/result/errors.ts';
import type { Result } from '#shared/base/result/result.ts';
import { PROOF_FIELD, VERSION_FIELD } from '#shared/content/description/description.ts';
import type { PostedForm } from '#shared/content/post/posted-form.ts';
import type { Visitor } from '#shared/io/identity/visitor.ts';
import { findKey, type KeyClaim } from '#shared/io/store/keys.ts';
import { requireTarget, type Target } from '#shared/io/target/target.ts';
import type { AdmitNeeds } from '#shared/sending/admit/admit.ts';
import type { BoundKey, GivenKey, KeyNeeds } from '#shared/sending/delivery/idempotency.ts';
import {
  awaitKey,
  claimOf,
  digestOf,
  fingerprintOf,
  idOfKey,
  KEY_FIELD,
} from '#shared/sending/delivery/idempotency.ts';
import { type KeptPost, openJournal } from '#shared/sending/delivery/kept-post.ts';
import { openResult } from '#shared/sending/delivery/payload.ts';
import type { Scope } from '../form/scope.ts';
import { validateForm } from '../form/validate-form.ts';
import { withChosenOptions } from '../options/listed-options.ts';
import { STARTED_FIELD } from '../spam/fill-time.ts';
import type { NamedForm } from './named-form.ts';

// They may differ between two tries of one submission.
const TOKEN_FIELDS = [KEY_FIELD, VERSION_FIELD, STARTED_FIELD, PROOF_FIELD];

/** A post to a named form, before anything is checked. */
export interface FormPost {
  readonly form: NamedForm;
  readonly posted: PostedForm;
  readonly language: string;
  readonly visitor: Visitor;
}

/** What an earlier post has left under a key. */
export interface EarlierTry {
  /** Whether it had the same entries. */
  readonly isSame: boolean;
  readonly fingerprint: string;
  readonly posted?: string;
  /** Present if it was the same, and has ended. */
  readonly result?: Result;
  readonly kept?: KeptPost;
}

/** A post's idempotency key, which stands for what was entered. */
export function keyOfPost(given: GivenKey, post: FormPost, entered: Scope): BoundKey {
  return { fingerprint: fingerprintOf(given, contentOf(entered)), posted: digestOfPost(given, post), ...given };
}

export function claimOfPost(form: NamedForm, key: BoundKey, needs: KeyNeeds & AdmitNeeds, visitor: Visitor): KeyClaim {
  return claimOf(key, targetsOf(form, needs), needs, visitor);
}

/** It waits for a try that is under way. Undefined if the key is free. */
export async function findEarlierTry(
  given: GivenKey,
  post: FormPost,
  needs: KeyNeeds & AdmitNeeds,
): Promise<EarlierTry | undefined> {
  const { form, visitor } = post;
  const id = idOfKey(given, targetsOf(form, needs), visitor);
  // If the store is down, the post can still be told what is wrong with it. It cannot take the key.
  const found = await needs.store.useIfExists((database) => findKey(database, id)).catch(() => undefined);
  if (found === undefined) return undefined;
  const { fingerprint } = found;
  const isSame = found.posted === digestOfPost(given, post) || fingerprint === fingerprintIfValid(given, post);
  const held = isSame && found.result === null ? await awaitKey({ id, fingerprint }, needs) : found;
  if (held?.fingerprint !== fingerprint) return undefined;
  return {
    isSame,
    fingerprint,
    posted: held.posted ?? undefined,
    result: isSame ? openResult(id, held.result ?? '', needs.keyring.keys('store')) : undefined,
    kept: held.result === null ? openJournal(id, held.journal, needs.keyring)?.post : undefined,
  };
}

/** For the same values, written in another way. No list is asked, since the first try may have changed it. */
function fingerprintIfValid(given: GivenKey, { form, posted, language, visitor }: FormPost): string | undefined {
  try {
    return fingerprintOf(
      given,
      contentOf(validateForm(withChosenOptions(form, posted), posted, language, visitor.user)),
    );
  } catch (error) {
    if (error instanceof SinkError) return undefined;
    throw error;
  }
}

/** A flow may reach any target. */
function targetsOf({ request }: NamedForm, { targets }: AdmitNeeds): Target[] {
  return request ? [requireTarget(request.target, targets)] : [...targets.values()];
}

// Rows count by their order, since a page that is shown again may number them anew.
function contentOf(scope: Scope): unknown {
  const values = scope
    .fieldNames()
    .map((field) => [field.replace(/\[\d+\]/, '[]'), scope.entriesOf(field).map(digestOf)]);
  return ['form', scope.form.name, values];
}

// It asks nothing of the form's file. Even the page of an edited form, with its fields moved or an empty one added, gives the same.
function digestOfPost(given: GivenKey, { form, posted }: FormPost): string {
  const fields = posted.fields
    .filter(({ name, value }) => value !== '' && !TOKEN_FIELDS.includes(name))
    .sort((one, other) => Number(one.name > other.name) - Number(one.name < other.name))
    .map(({ name, value }) => [name, digestOf(value), typeof value === 'string' ? '' : value.contentType]);
  return fingerprintOf(given, ['posted', form.name, fields, posted.unreadable]);
}
