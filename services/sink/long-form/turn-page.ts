import { badParameter } from '#shared/base/result/errors.ts';
import type { Result } from '#shared/base/result/result.ts';
import type { TurnAnswer } from '#shared/content/description/description.ts';
import {
  ACTION_FIELD,
  ACTIONS,
  type Action,
  AFTER_FIELD,
  PAGE_FIELD,
  RETURN_FIELD,
} from '#shared/content/description/pages.ts';
import { type PostedForm, textField } from '#shared/content/post/posted-form.ts';
import { type Draft, isSubmitted } from '#shared/features/draft/draft.ts';
import { Drafts } from '#shared/features/draft/drafts.ts';
import { mailLink } from '#shared/features/draft/mail-link.ts';
import { changed, changeOf, merged, mergedOnce } from '#shared/features/draft/merge.ts';
import { startDraft, withKeyOf } from '#shared/features/draft/start.ts';
import { errorsOn } from '#shared/features/form/progress.ts';
import type { NamedForm } from '#shared/features/named-form/named-form.ts';
import { refuseHoneypot } from '#shared/features/spam/spam.ts';
import { clientOf } from '../guards/rate.ts';
import { sendDraft } from '../post/send-draft.ts';
import { redirect, sendJson } from '../send.ts';
import { statusOf } from '../status.ts';
import type { Visit } from '../visit.ts';
import { embedded, sendScreen } from './answer.ts';
import { draftIdOf, markOf, rememberDraft } from './cookie.ts';
import { linkTo, type Place, placeNamed } from './place.ts';
import { ownDraft, placeToResume } from './resume.ts';
import { screenAt } from './screen-at.ts';
import { unsavedDraft } from './show.ts';
import { Standing } from './standing.ts';

/** One page's post. */
interface Turn {
  readonly visit: Visit;
  readonly form: NamedForm;
  readonly drafts: Drafts;
  readonly posted: PostedForm;
  readonly action: Action;
  /** Absent for the review. */
  readonly page?: number;
}

/** Where it leads. */
interface Destination {
  readonly draft?: Draft;
  readonly place: Place;
  /** If the form was sent. */
  readonly result?: Result;
  /** The form with its options, if they have just been read. */
  readonly listed?: NamedForm;
}

/**
 * POST /forms/<name> from a page of a long form: it stores the page, and leads on. A browser is redirected, so that a
 * reload or its Back button never posts again.
 */
export async function turnPage(visit: Visit, form: NamedForm, posted: PostedForm): Promise<void> {
  await visit.requireAccess(form.settings.access);
  const at = placeNamed(textField(posted, PAGE_FIELD));
  const action = ACTIONS.find((each) => each === (textField(posted, ACTION_FIELD) ?? 'next'));
  if (action === undefined) throw badParameter(`${ACTION_FIELD} is one of ${ACTIONS.join(', ')}.`);
  const drafts = new Drafts(form, visit.sink.runtime, visit.visitor);
  const turn: Turn = { visit, form, drafts, posted, action, page: typeof at === 'number' ? at : undefined };
  let destination: Destination;
  try {
    destination = await take(turn);
  } catch (error) {
    if (!visit.wantsPage) throw error;
    return showAgain(turn, visit.resultOf(error));
  }
  const { draft, place, result, listed = form } = destination;
  const away = result && (result.redirect ?? (result.status === 'error' ? undefined : form.redirect));
  if (draft) rememberDraft(visit, form, draft.id);
  if (visit.wantsPage) return redirect(visit.response, away ?? linkTo(place, visit.query));
  if (action === 'keep') return sendJson(visit.response, 200, { draft: draft?.id } satisfies TurnAnswer);
  const screen = await (draft
    ? screenAt(visit, listed, draft, place)
    : screenAt(visit, form, await unsavedDraft(visit, form), {}, { isUnsaved: true, isLost: place.at !== undefined }));
  const query = linkTo(place, visit.query);
  sendJson(visit.response, 200, {
    draft: draft?.id,
    form: embedded(screen, visit),
    query,
    result,
    redirect: away,
  } satisfies TurnAnswer);
}

async function take(turn: Turn): Promise<Destination> {
  const { visit, form, drafts, action, page } = turn;
  const id = draftIdOf(visit, form);
  const known = action === 'resume' ? await ownDraft(visit, form, drafts) : (await drafts.find(id))?.draft;
  if (action === 'discard' && known) await drafts.remove(known.id);
  if (action === 'discard') return { place: {} };
  if (action === 'resume')
    return known ? { draft: known, place: await placeToResume(visit, form, known) } : { place: {} };

  // A page that was opened after the last one was sent starts a new draft. Any other is a repeat.
  if (known && isSubmitted(known) && textField(turn.posted, AFTER_FIELD) !== markOf(known))
    return { draft: known, place: { at: 'done' } };
  // The review has no fields, so without its draft there is nothing to send.
  if (known === undefined && page === undefined) return { place: { at: 'review' } };
  const draft = await store(turn, known && !isSubmitted(known) ? known : undefined);
  if (action === 'keep') return { draft, place: { at: page } };
  // It is saved, and the page has the link, whether or not a mail can be queued.
  if (action === 'save')
    return {
      draft: await mailLink(form, draft, drafts, visit.sink.runtime).catch(() => draft),
      place: { at: 'saved' },
    };
  const standing = await Standing.of(visit, form, draft);
  if (action === 'back')
    return {
      draft,
      place: { at: standing.pages.findLast(({ number }) => number < (page ?? Number.POSITIVE_INFINITY))?.number ?? 1 },
      listed: standing.form,
    };
  const place = placeAfter(turn, standing);
  if (place) return { draft, place, listed: standing.form };
  const sent = await sendDraft(visit, form, drafts, draft.id, turn.posted);
  const after = isSubmitted(sent.draft)
    ? { at: 'done' as const }
    : new Standing(visit, standing.form, sent.draft).afterFailure();
  return { draft: sent.draft, place: after, result: sent.outcome.result };
}

async function store({ visit, form, drafts, posted, action, page }: Turn, known: Draft | undefined): Promise<Draft> {
  const language = known?.language ?? visit.language(form.languages);
  refuseHoneypot(form, posted, language);
  const change = changeOf(form, posted, action === 'keep' ? undefined : page);
  if (known === undefined) {
    const started = await startDraft(form, posted, language, visit.sink.runtime, visit.visitor);
    return drafts.create(merged(started, change), change.contents, clientOf(visit.request.ip));
  }
  const merge = action === 'send' ? mergedOnce : changed;
  return drafts.update(known.id, (draft) => merge(draft, change), change.contents);
}

/** Undefined if the form is to be sent now. */
function placeAfter({ action, page, posted, form }: Turn, standing: Standing): Place | undefined {
  const isDetour = textField(posted, RETURN_FIELD) !== undefined;
  const own = standing.pages.find(({ number }) => number === page);
  if (own && errorsOn(own, standing.errors).length > 0) return { at: page, isChecked: true, isDetour };
  const following = page === undefined ? undefined : standing.pages.find(({ number }) => number > page);
  if (following && !isDetour) return { at: following.number };
  // An answer may have brought in a page that was not there before.
  const open = page === undefined ? undefined : standing.firstOpen();
  if (open) return { ...open, isDetour: true };
  return action === 'send' && (page === undefined || (!form.settings.review && !following))
    ? undefined
    : standing.end();
}

/** The page could not be stored, so it comes back with what was typed. */
async function showAgain({ visit, form, drafts, posted, page }: Turn, failure: Result): Promise<void> {
  const id = draftIdOf(visit, form);
  const found = await drafts.find(id).catch(() => undefined);
  const known = found && !isSubmitted(found.draft) ? found.draft : undefined;
  const draft = merged(known ?? withKeyOf(posted, await unsavedDraft(visit, form)), changeOf(form, posted, page));
  sendScreen(
    visit,
    statusOf(failure),
    await screenAt(
      visit,
      form,
      draft,
      { at: page ?? 'review' },
      { isUnsaved: known === undefined, after: textField(posted, AFTER_FIELD), failure },
    ),
  );
}
