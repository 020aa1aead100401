import { type Draft, isSubmitted } from '#shared/features/draft/draft.ts';
import { errorsOn } from '#shared/features/form/progress.ts';
import type { NamedForm } from '#shared/features/named-form/named-form.ts';
import type { Visit } from '../visit.ts';
import { confirmationScreen, savedScreen } from './end-screens.ts';
import type { Place } from './place.ts';
import type { Circumstances, Screen } from './screen.ts';
import { Standing } from './standing.ts';
import { stepScreen } from './step-screen.ts';

export async function screenAt(
  visit: Visit,
  form: NamedForm,
  draft: Draft,
  place: Place,
  circumstances: Circumstances = {},
): Promise<Screen> {
  if (isSubmitted(draft)) return confirmationScreen(visit, form, draft);
  const standing = await Standing.of(visit, form, draft);
  const { at = 1 } = place;
  if (typeof at === 'number') return stepScreen(visit, standing, standing.pageAt(at), place, circumstances);
  if (at === 'saved' && form.settings.drafts) return savedScreen(visit, standing, circumstances);
  const unfinished = standing.pages.find((page) => errorsOn(page, standing.errors).length > 0);
  if (unfinished)
    return stepScreen(
      visit,
      standing,
      unfinished,
      { isChecked: draft.visited.includes(unfinished.number), isDetour: true },
      circumstances,
    );
  return stepScreen(visit, standing, form.settings.review ? undefined : standing.pages.at(-1), place, circumstances);
}
