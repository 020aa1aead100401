import { tracer } from '#shared/base/telemetry/tracing.ts';
import { VERSION_FIELD } from '#shared/content/description/description.ts';
import { type PostedForm, textField } from '#shared/content/post/posted-form.ts';
import { submitFlow } from '#shared/features/flow/submit-flow.ts';
import { acceptPost } from '#shared/features/named-form/accept-post.ts';
import { claimOfPost } from '#shared/features/named-form/form-key.ts';
import type { NamedForm } from '#shared/features/named-form/named-form.ts';
import { withEarlierOptions, withListedOptions } from '#shared/features/options/listed-options.ts';
import { guarded, saveIfUnchanged, type VersionGuard } from '#shared/features/prefill/save-record.ts';
import { submissionIn } from '#shared/features/request/submission.ts';
import type { KeyClaim } from '#shared/io/store/keys.ts';
import { admit } from '#shared/sending/admit/admit.ts';
import type { Outcome } from '#shared/sending/delivery/dispatch.ts';
import type { GivenKey } from '#shared/sending/delivery/idempotency.ts';
import { submit } from '#shared/sending/delivery/submit.ts';
import type { Visit } from '../visit.ts';

interface Post {
  readonly declared: NamedForm;
  readonly posted: PostedForm;
  readonly language: string;
  readonly given?: GivenKey;
}

/** A whole form's entries, posted or from a draft, from validate to extract. `onListed` gets the form with its options. */
export async function sendForm(
  visit: Visit,
  { declared, posted, language, given }: Post,
  onListed: (form: NamedForm) => void,
): Promise<Outcome> {
  const { runtime } = visit.sink;
  const { visitor } = visit;
  const { request, prefill } = declared;
  let isListed = false;
  const accepted = await acceptPost({ form: declared, posted, language, visitor }, given, runtime, (listed) => {
    isListed = true;
    onListed(listed);
  });
  // A repeat needs its lists only for the page that shows it again.
  if (!isListed && visit.wantsPage)
    await withListedOptions(declared, runtime, visitor, language).then(
      (listed) => onListed(withEarlierOptions(listed, 'kept' in accepted ? accepted.kept : undefined)),
      () => undefined,
    );
  if ('result' in accepted) return { result: accepted.result, keySpent: true };
  const { scope, key } = accepted;
  const claim = (): KeyClaim | undefined => key && claimOfPost(declared, key, runtime, visitor);

  const write = (guard?: VersionGuard): Promise<Outcome> => {
    // Each step of a flow goes through the remaining stages by itself.
    if (request === undefined) return submitFlow(declared, accepted, runtime, visitor, claim());
    const plan = tracer.span('admit', () =>
      admit(guarded(submissionIn(scope, request, runtime, language), guard), runtime),
    );
    // Build, deliver and extract.
    return submit(plan, runtime, visitor, key);
  };
  const token = textField(posted, VERSION_FIELD);
  if (prefill === undefined || token === undefined) return write();
  const edit = { prefill, scope, language, token, claim: claim(), isFlow: request === undefined };
  return saveIfUnchanged(edit, runtime, visitor, write);
}
