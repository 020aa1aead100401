import { tracer } from '#shared/base/telemetry/tracing.ts';
import { VERSION_FIELD } from '#shared/content/description/description.ts';
import type { PostedForm } from '#shared/content/post/posted-form.ts';
import { textField } from '#shared/content/post/posted-form.ts';
import { submitFlow } from '#shared/features/flow/submit-flow.ts';
import { describeForm } from '#shared/features/form/describe.ts';
import type { Scope } from '#shared/features/form/scope.ts';
import { validateForm } from '#shared/features/form/validate-form.ts';
import { claimOfPost, keyOfPost } from '#shared/features/named-form/form-key.ts';
import type { NamedForm } from '#shared/features/named-form/named-form.ts';
import { withChosenOptions, withListedOptions } from '#shared/features/options/listed-options.ts';
import type { VersionGuard } from '#shared/features/prefill/save-record.ts';
import { guarded, saveIfUnchanged } from '#shared/features/prefill/save-record.ts';
import { submissionIn } from '#shared/features/request/submission.ts';
import { applyScripts } from '#shared/features/script/form-scripts.ts';
import { refuseSpam } from '#shared/features/spam/spam.ts';
import type { KeyClaim } from '#shared/io/store/keys.ts';
import { admit } from '#shared/sending/admit/admit.ts';
import type { Outcome } from '#shared/sending/delivery/dispatch.ts';
import { finishedResult, KEY_FIELD } from '#shared/sending/delivery/idempotency.ts';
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
      const listed = await tracer.span('interpret', () => withListedOptions(declared, runtime, visitor, language));
      form = listed;

      const entered = tracer.span('validate', () => validateForm(listed, posted, language, visitor.user));
      await refuseSpam(declared, posted, language, runtime);
      const given = idempotencyKey(visit, textField(posted, KEY_FIELD));
      const key = given && keyOfPost(given, entered);
      const claim = (): KeyClaim | undefined => key && claimOfPost(declared, key, runtime, visitor);
      let scope: Scope;
      try {
        scope = await applyScripts(entered, { needs: runtime, visitor, language });
      } catch (error) {
        // A validator may refuse a repeat for the very reason that the first post went through.
        const own = claim();
        const result = own && (await finishedResult(own, runtime));
        if (result === undefined) throw error;
        return { result, keySpent: true };
      }

      const write = (guard?: VersionGuard): Promise<Outcome> => {
        // Each step of a flow goes through the remaining stages by itself.
        if (request === undefined) return submitFlow(listed, scope, language, runtime, visitor, claim());
        const plan = tracer.span('admit', () =>
          admit(guarded(submissionIn(scope, request, runtime, language), guard), runtime),
        );
        // Build, deliver and extract.
        return submit(plan, runtime, visitor, key);
      };
      const token = textField(posted, VERSION_FIELD);
      if (prefill === undefined || token === undefined) return write();
      return saveIfUnchanged({ prefill, scope, language, token, claim: claim() }, runtime, visitor, write);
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
