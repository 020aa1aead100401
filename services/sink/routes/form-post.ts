import { PAGE_FIELD } from '#shared/content/description/pages.ts';
import { type PostedForm, textField } from '#shared/content/post/posted-form.ts';
import { describeForm } from '#shared/features/form/describe.ts';
import { isLong } from '#shared/features/form/pages.ts';
import type { NamedForm } from '#shared/features/named-form/named-form.ts';
import { withChosenOptions } from '#shared/features/options/listed-options.ts';
import type { Outcome } from '#shared/sending/delivery/dispatch.ts';
import { KEY_FIELD } from '#shared/sending/delivery/idempotency.ts';
import { turnPage } from '../long-form/turn-page.ts';
import { formPage } from '../pages/form-page.ts';
import { logPost } from '../post/log-post.ts';
import { idempotencyKey, readPost, refuseEntry, requireEntry } from '../post/receive.ts';
import { respond } from '../post/respond.ts';
import { sendForm } from '../post/send-form.ts';
import { answering, type Visit } from '../visit.ts';
import { findForm } from './form-page.ts';
import { failedView } from './form-view.ts';

/** POST /forms/<name>, from the guards to the log. */
export async function postForm(visit: Visit): Promise<void> {
  const { gate } = visit.sink;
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

  const { name, settings, request, redirect } = declared;
  if (isLong(settings) && textField(posted, PAGE_FIELD) !== undefined)
    return answering(visit, () => turnPage(visit, declared, posted));
  const language = visit.language(declared.languages);
  // A protected form's fields are shown again only to those who may use it.
  let mayShow = settings.access === undefined;
  let form: NamedForm | undefined;
  let outcome: Outcome;
  try {
    outcome = await gate.pass(async () => {
      await visit.requireAccess(settings.access);
      mayShow = true;
      const given = idempotencyKey(visit, textField(posted, KEY_FIELD));
      // Validate, admit, build, deliver and extract.
      return sendForm(visit, { declared, posted, language, given }, (listed) => {
        form = listed;
      });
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
