import { tracer } from '#shared/base/telemetry/tracing.ts';
import { VERSION_FIELD } from '#shared/content/description/description.ts';
import type { PostedForm } from '#shared/content/post/posted-form.ts';
import { textField } from '#shared/content/post/posted-form.ts';
import { submitFlow } from '#shared/features/flow/submit-flow.ts';
import { describeForm } from '#shared/features/form/describe.ts';
import { acceptPost } from '#shared/features/named-form/accept-post.ts';
import { claimOfPost } from '#shared/features/named-form/form-key.ts';
import type { NamedForm } from '#shared/features/named-form/named-form.ts';
import { withChosenOptions, withEarlierOptions, withListedOptions } from '#shared/features/options/listed-options.ts';
import type { VersionGuard } from '#shared/features/prefill/save-record.ts';
import { guarded, saveIfUnchanged } from '#shared/features/prefill/save-record.ts';
import { submissionIn } from '#shared/features/request/submission.ts';
import type { KeyClaim } from '#shared/io/store/keys.ts';
import { admit } from '#shared/sending/admit/admit.ts';
import type { Outcome } from '#shared/sending/delivery/dispatch.ts';
import { KEY_FIELD } from '#shared/sending/delivery/idempotency.ts';
import { submit } from '#shared/sending/delivery/submit.ts';
import { formPage } from '../pages/form-page.ts';
import { logPost } from '../post/log-post.ts';
import { idempotencyKey, readPost, refuseEntry, requireEntry } from '../post/receive.ts';
import { respond } from '../post/respond.ts';
import type { Visit } from '../visit.ts';
import { findForm } from './form-page.ts';
import { failedView } from './form-view.ts';
/** POST /forms/<name>, from the guards to the log. */
export async function postForm(visit: Visit): Promise<void> {
  const { runtime, gate } = visit.sink;
  try {
    await requireEntry(visit);
  } catch (error) {
    return refuseEntry(visit, error);
  }

  let posted: PostedForm;
  let declared: NamedForm;
  try {
    posted = await readPost(visit, { json: true });
    declared = findForm(visit);
  } catch (error) {
    const result = visit.resultOf(error);
    await respond(visit, { result }, {});
    return logPost(visit, {}, result);
  }

  const { name, settings, request, prefill, redirect } = declared;
  const language = visit.language(declared.languages);
  // A protected form's fields are shown again only to those who may use it.
  let mayShow = settings.access === undefined;
  let form: NamedForm | undefined;
  let outcome: Outcome;
  try {
    outcome = await gate.pass(async () => {
      await visit.requireAccess(settings.access);
      mayShow = true;
      const { visitor } = visit;
      const given = idempotencyKey(visit, textField(posted, KEY_FIELD));
      const accepted = await acceptPost({ form: declared, posted, language, visitor }, given, runtime, (listed) => {
        form = listed;
      });
      // A repeat needs its lists only for the page that shows it again.
      if (form === undefined && visit.wantsPage)
        form = await withListedOptions(declared, runtime, visitor, language).then(
          (listed) => withEarlierOptions(listed, 'kept' in accepted ? accepted.kept : undefined),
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
    });
  } catch (error) {
    outcome = { result: visit.resultOf(error) };
  }

  const showsAgain = outcome.result.status === 'error' && visit.wantsPage && mayShow;
  const failurePage = showsAgain
    ? formPage(failedView(form ?? withChosenOptions(declared, posted), visit, posted, outcome), visit)
    : undefined;
  await respond(visit, outcome, { redirect, wording: describeForm(declared, language), failurePage });
  logPost(visit, { form: name, target: request?.target, method: request?.method }, outcome.result);
}
