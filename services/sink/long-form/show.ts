import { type Draft, isSubmitted } from '#shared/features/draft/draft.ts';
import { Drafts } from '#shared/features/draft/drafts.ts';
import { startDraft } from '#shared/features/draft/start.ts';
import { initialEntries } from '#shared/features/form/entries.ts';
import type { NamedForm } from '#shared/features/named-form/named-form.ts';
import type { Visit } from '../visit.ts';
import { draftIdOf, markOf } from './cookie.ts';
import { placeIn } from './place.ts';
import { ownDraft } from './resume.ts';
import type { Screen } from './screen.ts';
import { screenAt } from './screen-at.ts';

/** What GET /forms/<name> shows of a long form. Nothing is stored until the visitor posts. */
export async function openScreen(visit: Visit, form: NamedForm): Promise<Screen> {
  const drafts = new Drafts(form, visit.sink.runtime, visit.visitor);
  const place = placeIn(visit.query);
  const found = await drafts.find(draftIdOf(visit, form));
  // The form's plain address starts anew once a draft has been sent.
  if (found && !(isSubmitted(found.draft) && place.at === undefined))
    return screenAt(visit, form, found.draft, place, { expiresAt: found.expiresAt });
  const isOffered = (await ownDraft(visit, form, drafts)) !== undefined;
  const isLost = !isOffered && place.at !== undefined && place.at !== 1;
  return screenAt(
    visit,
    form,
    await unsavedDraft(visit, form),
    {},
    { isUnsaved: true, isOffered, isLost, after: found && markOf(found.draft) },
  );
}

/** What a form opens with: its hidden fields, and for an edit form its record. */
export async function unsavedDraft(visit: Visit, form: NamedForm): Promise<Draft> {
  const fields = [...initialEntries(form, visit.query)].flatMap(([name, values]) =>
    form.settings.fields[name]?.hidden
      ? values.filter((value) => typeof value === 'string').map((value) => ({ name, value }))
      : [],
  );
  const draft = await startDraft(
    form,
    { fields, unreadable: [] },
    visit.language(form.languages),
    visit.sink.runtime,
    visit.visitor,
  );
  return { ...draft, fields: [...fields, ...draft.fields.filter(({ name }) => !form.settings.fields[name]?.hidden)] };
}
