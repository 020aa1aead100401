import { tracer } from '#shared/base/telemetry/tracing.ts';
import type { Visitor } from '#shared/io/identity/visitor.ts';
import type { KeyClaim } from '#shared/io/store/keys.ts';
import { admit } from '#shared/sending/admit/admit.ts';
import type { Outcome } from '#shared/sending/delivery/dispatch.ts';
import type { BoundKey } from '#shared/sending/delivery/idempotency.ts';
import type { SubmitNeeds } from '#shared/sending/delivery/submit.ts';
import { submit } from '#shared/sending/delivery/submit.ts';
import type { AcceptedPost } from '../flow/accepted-post.ts';
import type { SubmitFlowNeeds } from '../flow/submit-flow.ts';
import { submitFlow } from '../flow/submit-flow.ts';
import type { ListNeeds } from '../list/fetch-document.ts';
import { claimOfPost } from '../named-form/form-key.ts';
import type { NamedForm } from '../named-form/named-form.ts';
import type { VersionGuard } from '../prefill/save-record.ts';
import { guarded, saveIfUnchanged } from '../prefill/save-record.ts';
import { submissionIn } from '../request/submission.ts';
export type WriteNeeds = SubmitNeeds & SubmitFlowNeeds & ListNeeds;

/** A post that has passed its form's checks. */
export interface CheckedPost {
  readonly form: NamedForm;
  readonly accepted: AcceptedPost;
  readonly language: string;
  readonly key?: BoundKey;
  /** Of an edit form: the version that its page carried. */
  readonly version?: string;
}

/** From interpret to extract: the form's one request, or its steps. */
export function writePost(
  { form, accepted, language, key, version }: CheckedPost,
  needs: WriteNeeds,
  visitor: Visitor,
): Promise<Outcome> {
  const { request, prefill } = form;
  const { scope } = accepted;
  const claim = (): KeyClaim | undefined => key && claimOfPost(form, key, needs, visitor);
  const write = (guard?: VersionGuard): Promise<Outcome> => {
    // Each step of a flow goes through the remaining stages by itself.
    if (request === undefined) return submitFlow(form, accepted, needs, visitor, claim());
    const plan = tracer.span('admit', () =>
      admit(guarded(submissionIn(scope, request, needs, language), guard), needs),
    );
    // Build, deliver and extract.
    return submit(plan, needs, visitor, key);
  };
  if (prefill === undefined || version === undefined) return write();
  const edit = { prefill, scope, language, token: version, claim: claim(), isFlow: request === undefined };
  return saveIfUnchanged(edit, needs, visitor, write);
}
