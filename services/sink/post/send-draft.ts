import type { PostedForm } from '#shared/content/post/posted-form.ts';
import type { Draft } from '#shared/features/draft/draft.ts';
import type { Drafts } from '#shared/features/draft/drafts.ts';
import { submitDraft } from '#shared/features/draft/submit.ts';
import type { NamedForm } from '#shared/features/named-form/named-form.ts';
import type { Outcome } from '#shared/sending/delivery/dispatch.ts';
import type { Visit } from '../visit.ts';
import { logPost } from './log-post.ts';
import { noteOutcome } from './respond.ts';
import { sendForm } from './send-form.ts';

/** Submits a draft as its form's post, and logs it as one. */
export async function sendDraft(
  visit: Visit,
  declared: NamedForm,
  drafts: Drafts,
  id: string,
  request: PostedForm,
): Promise<{ draft: Draft; outcome: Outcome }> {
  const submitting = { id, form: declared, drafts, posted: request };
  const sent = await submitDraft(submitting, visit.sink.runtime, async (posted, language, given) => {
    let form = declared;
    const outcome = await sendForm(visit, { declared, posted, language, given }, (listed) => {
      form = listed;
    });
    return { outcome, form };
  });
  noteOutcome(visit, sent.outcome);
  logPost(
    visit,
    { form: declared.name, target: declared.request?.target, method: declared.request?.method },
    sent.outcome.result,
  );
  return sent;
}
