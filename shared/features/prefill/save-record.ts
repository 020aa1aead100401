import { inTurn } from '#shared/base/collections/in-turn.ts';
import { SinkError } from '#shared/base/result/errors.ts';
import type { Visitor } from '#shared/io/identity/visitor.ts';
import type { KeyClaim } from '#shared/io/store/keys.ts';
import { isUsableEtag } from '#shared/io/target/etag.ts';
import type { Outcome } from '#shared/sending/delivery/dispatch.ts';
import type { KeyNeeds } from '#shared/sending/delivery/idempotency.ts';
import { awaitKey } from '#shared/sending/delivery/idempotency.ts';
import { openJournal } from '#shared/sending/delivery/kept-post.ts';
import type { Submission } from '#shared/sending/submission/submission.ts';
import { describeForm } from '../form/describe.ts';
import type { Scope } from '../form/scope.ts';
import type { ListNeeds } from '../list/fetch-document.ts';
import { urlIn } from '../request/submission.ts';
import type { Prefill } from './prefill.ts';
import { openVersion, readCurrent } from './record.ts';

/** A post of an edit form. */
interface Edit {
  readonly prefill: Prefill;
  readonly scope: Scope;
  readonly language: string;
  /** The version that its page carried. */
  readonly token: string;
  readonly claim?: KeyClaim;
  readonly isFlow: boolean;
}

/** The record's URL, and the ETag with which its target can refuse a change that comes between check and write. */
export interface VersionGuard {
  readonly url: URL;
  readonly etag: string;
}

/** Runs `write` unless the record has changed since the page was opened. */
export function saveIfUnchanged(
  { prefill, scope, language, token, claim, isFlow }: Edit,
  needs: ListNeeds & KeyNeeds,
  visitor: Visitor,
  write: (guard?: VersionGuard) => Promise<Outcome>,
): Promise<Outcome> {
  const { form } = scope;
  const url = urlIn(scope, prefill.url, prefill.target, language);
  const stale = new SinkError('precondition_failed', describeForm(form, language).texts.changed, {
    reason: 'record changed',
  });
  return inTurn(`record ${url.href}`, async () => {
    const seen = openVersion(token, form.name, url, needs.keyring);
    const held = claim && (await awaitKey(claim, needs));
    // A flow with files has a journal before it has made a call.
    const hasCalled =
      claim && held?.journal && openJournal(claim.id, held.journal, needs.keyring)?.entries?.length !== 0;
    // Where an earlier try under this key has written, that is what changed the record. The key decides on this one.
    const isRepeat = held !== undefined && (held.result !== null || (isFlow && hasCalled));
    const record = isRepeat ? undefined : await readCurrent(prefill, url, needs, visitor);
    if (!isRepeat && (seen === undefined || seen !== record?.version)) throw stale;
    const etag = record?.etag;
    const outcome = await write(isUsableEtag(etag, prefill.target) ? { url, etag } : undefined);
    const { code, httpStatusCode } = outcome.result;
    if (code !== 'target_rejected' || httpStatusCode !== 412) return outcome;
    return { ...outcome, result: { ...outcome.result, code: stale.code, message: stale.message } };
  });
}

/** The submission with If-Match, if it writes to the record's own URL and has none. */
export function guarded(submission: Submission, guard: VersionGuard | undefined): Submission {
  const applies =
    guard?.url.href === submission.url.href && submission.method !== 'post' && submission.ifMatch === undefined;
  return applies ? { ...submission, ifMatch: guard.etag } : submission;
}
