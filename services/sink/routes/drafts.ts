import { SinkError } from '#shared/base/result/errors.ts';
import type { PostedForm } from '#shared/content/post/posted-form.ts';
import { fieldsAsJson } from '#shared/features/draft/as-json.ts';
import { errorsOf } from '#shared/features/draft/check.ts';
import { type Draft, isSubmitted } from '#shared/features/draft/draft.ts';
import { Drafts, findDraftRow, noSuchDraft } from '#shared/features/draft/drafts.ts';
import { changed, changeOf, merged, mergedOnce } from '#shared/features/draft/merge.ts';
import { startDraft } from '#shared/features/draft/start.ts';
import type { NamedForm } from '#shared/features/named-form/named-form.ts';
import { withListedOptions } from '#shared/features/options/listed-options.ts';
import { refuseHoneypot } from '#shared/features/spam/spam.ts';
import type { DraftRow } from '#shared/io/store/drafts.ts';
import { requireAllowedOrigin } from '../guards/origin.ts';
import { clientOf } from '../guards/rate.ts';
import { resumeInBrowser } from '../long-form/resume.ts';
import { readPost } from '../post/receive.ts';
import { sendDraft } from '../post/send-draft.ts';
import { sendJson } from '../send.ts';
import { statusOf } from '../status.ts';
import type { Visit } from '../visit.ts';
import { findForm } from './form-page.ts';

const NOTHING: PostedForm = { fields: [], unreadable: [] };

/** POST /forms/<name>/drafts */
export async function createDraft(visit: Visit): Promise<void> {
  const { runtime, origins } = visit.sink;
  requireAllowedOrigin(visit.request, origins);
  const form = findForm(visit);
  if (form.settings.drafts === undefined) throw new SinkError('not_found', 'This form keeps no drafts.');
  await visit.requireAccess(form.settings.access);
  const language = visit.language(form.languages);
  const posted = await readFields(visit, form, language);
  const change = changeOf(form, posted);
  const draft = merged(await startDraft(form, posted, language, runtime, visit.visitor), change);
  const { id } = await new Drafts(form, runtime, visit.visitor).create(
    draft,
    change.contents,
    clientOf(visit.request.ip),
  );
  visit.response.setHeader('Location', `${visit.root}drafts/${id}`);
  sendJson(visit.response, 201, { id });
}

/** GET /drafts/<id>. For a browser it is the link to come back by. */
export async function readDraft(visit: Visit): Promise<void> {
  const { form, drafts, row } = await openDraft(visit);
  const found = drafts.foundIn(row);
  if (found === undefined) throw noSuchDraft();
  if (visit.wantsPage) return resumeInBrowser(visit, form, found.draft);
  sendJson(visit.response, 200, await stateOf(visit, form, found.draft));
}

/** PATCH /drafts/<id> */
export async function changeDraft(visit: Visit): Promise<void> {
  requireAllowedOrigin(visit.request, visit.sink.origins);
  const { form, drafts, id } = await openDraft(visit);
  const change = changeOf(form, await readFields(visit, form, visit.language(form.languages)));
  const draft = await drafts.update(id, (before) => changed(before, change), change.contents);
  sendJson(visit.response, 200, await stateOf(visit, form, draft));
}

/** POST /drafts/<id>/submit. Fields that come with it are merged first. */
export async function submitDraftRoute(visit: Visit): Promise<void> {
  requireAllowedOrigin(visit.request, visit.sink.origins);
  const { form, drafts, id } = await openDraft(visit);
  const posted = await readFields(visit, form, visit.language(form.languages));
  const change = changeOf(form, posted);
  if (change.replaced.size > 0) await drafts.update(id, (before) => mergedOnce(before, change), change.contents);
  const { result } = (await sendDraft(visit, form, drafts, id, posted)).outcome;
  sendJson(visit.response, statusOf(result), result);
}

/** DELETE /drafts/<id> */
export async function deleteDraft(visit: Visit): Promise<void> {
  requireAllowedOrigin(visit.request, visit.sink.origins);
  const { drafts, id } = await openDraft(visit);
  await drafts.remove(id);
  visit.response.status(204).end();
}

async function openDraft(visit: Visit): Promise<{ form: NamedForm; drafts: Drafts; id: string; row?: DraftRow }> {
  const { runtime } = visit.sink;
  const id = String(visit.request.params.id);
  visit.response.setHeader('Referrer-Policy', 'no-referrer');
  const row = await findDraftRow(id, runtime);
  const form = runtime.config.forms.get(row?.form ?? '');
  if (!form?.settings.public || form.settings.drafts === undefined) throw noSuchDraft();
  await visit.requireAccess(form.settings.access);
  return { form, drafts: new Drafts(form, runtime, visit.visitor), id, row };
}

async function readFields(visit: Visit, form: NamedForm, language: string): Promise<PostedForm> {
  const { 'content-length': length = '0', 'transfer-encoding': encoding } = visit.request.headers;
  if (length === '0' && encoding === undefined) return NOTHING;
  const posted = await readPost(visit, { json: true, nullIsEmpty: true, listsReplace: true });
  refuseHoneypot(form, posted, language);
  return posted;
}

async function stateOf(visit: Visit, declared: NamedForm, draft: Draft): Promise<object> {
  const { visitor, sink } = visit;
  const form = isSubmitted(draft) ? declared : await withListedOptions(declared, sink.runtime, visitor, draft.language);
  const errors = errorsOf(form, draft, visitor.user);
  return {
    state: isSubmitted(draft) ? 'submitted' : 'open',
    fields: fieldsAsJson(form, draft),
    errors,
    result: draft.result,
  };
}
