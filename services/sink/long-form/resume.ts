import { type Draft, isSubmitted } from '#shared/features/draft/draft.ts';
import type { Drafts } from '#shared/features/draft/drafts.ts';
import type { NamedForm } from '#shared/features/named-form/named-form.ts';
import { redirect } from '../send.ts';
import type { Visit } from '../visit.ts';
import { rememberDraft, subjectOf } from './cookie.ts';
import { linkTo, type Place } from './place.ts';
import { Standing } from './standing.ts';

/** Follows a saved link: the id goes into the cookie, and out of the address bar. */
export async function resumeInBrowser(visit: Visit, form: NamedForm, draft: Draft): Promise<void> {
  const query = queryOf(form, draft);
  rememberDraft(visit, form, draft.id, query);
  redirect(visit.response, `${visit.root}forms/${form.name}${linkTo(await placeToResume(visit, form, draft), query)}`);
}

export async function placeToResume(visit: Visit, form: NamedForm, draft: Draft): Promise<Place> {
  if (isSubmitted(draft)) return { at: 'done' };
  const standing = await Standing.of(visit, form, draft);
  return standing.firstOpen() ?? standing.end();
}

/** The signed-in user's newest draft about what this page is about. */
export async function ownDraft(visit: Visit, form: NamedForm, drafts: Drafts): Promise<Draft | undefined> {
  if (form.settings.drafts === undefined) return undefined;
  const subject = subjectOf(form, visit.query);
  return (await drafts.own()).find((draft) => subjectOf(form, queryOf(form, draft)) === subject);
}

function queryOf({ settings }: NamedForm, { fields }: Draft): URLSearchParams {
  return new URLSearchParams(
    fields.flatMap(({ name, value }): [string, string][] =>
      settings.fields[name]?.hidden && typeof value === 'string' && value !== '' ? [[name, value]] : [],
    ),
  );
}
