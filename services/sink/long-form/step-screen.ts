import { describeErrors, SinkError } from '#shared/base/result/errors.ts';
import { errorResult, type Result } from '#shared/base/result/result.ts';
import { VERSION_FIELD } from '#shared/content/description/description.ts';
import { AFTER_FIELD, ownerOf, PAGE_FIELD, RETURN_FIELD } from '#shared/content/description/pages.ts';
import { withoutBytes } from '#shared/content/post/posted-form.ts';
import { versionToken } from '#shared/features/draft/start.ts';
import { describeForm } from '#shared/features/form/describe.ts';
import { errorsOn, type ShownPage } from '#shared/features/form/progress.ts';
import { STARTED_FIELD, startedToken } from '#shared/features/spam/fill-time.ts';
import { KEY_FIELD } from '#shared/sending/delivery/idempotency.ts';
import { reviewMarkup } from '../pages/review.ts';
import { type StepView, stepMarkup } from '../pages/step.ts';
import type { Visit } from '../visit.ts';
import { linkTo, type Place } from './place.ts';
import type { Circumstances, Screen } from './screen.ts';
import type { Standing } from './standing.ts';

/** A page, or without one the review. */
export function stepScreen(
  visit: Visit,
  standing: Standing,
  page: ShownPage | undefined,
  place: Place,
  circumstances: Circumstances,
): Screen {
  const { form, draft, pages, entries, check, language } = standing;
  const { review, drafts, spam } = form.settings;
  const { isUnsaved = false, isOffered = false, isLost = false, after, failure } = circumstances;
  const description = describeForm(form, language);
  const position = page ? pages.indexOf(page) : pages.length;
  const version = isUnsaved ? versionToken(draft, visit.sink.runtime.keyring) : undefined;
  const tokens = {
    [PAGE_FIELD]: String(page?.number ?? 'review'),
    ...(after && { [AFTER_FIELD]: after }),
    ...(place.isDetour && { [RETURN_FIELD]: '1' }),
    ...(isUnsaved && { [KEY_FIELD]: draft.key }),
    ...(version && { [VERSION_FIELD]: version }),
    ...(isUnsaved &&
      spam.minTime && {
        [STARTED_FIELD]: startedToken(form.name, visit.sink.runtime.keyring.keys('spam'), draft.startedAt),
      }),
  };
  const view: StepView = {
    description,
    entries,
    tokens,
    honeypot: spam.honeypot,
    result: failure ?? (place.isChecked ? failureOn(page, standing) : undefined),
    page: page && description.pages?.[page.number - 1],
    position,
    count: pages.length + (review || page === undefined ? 1 : 0),
    hasStoredFiles: failure === undefined,
    ruledOut: page && standing.ruledOutOn(page),
    canSave: drafts !== undefined,
    canDiscard: !isUnsaved && position === 0,
    isOffered,
    isLost,
  };
  const reviewed = pages.flatMap(({ number }) => {
    const shown = description.pages?.[number - 1];
    return shown ? { ...shown, link: linkTo({ at: number, isDetour: true }, visit.query) } : [];
  });
  const stored = Array.from(entries, ([name, values]) => [name, values.map(withoutBytes)]);
  return {
    description,
    hasFailed: view.result !== undefined,
    stop: {
      place: tokens[PAGE_FIELD],
      title: (page ? view.page?.title : description.texts.reviewTitle) ?? '',
      names: page?.names ?? [],
      stored: Object.fromEntries(stored),
      draft: isUnsaved ? undefined : draft.id,
      lasts: drafts !== undefined,
    },
    markup: (idPrefix) =>
      stepMarkup(
        view,
        idPrefix,
        page ? undefined : reviewMarkup(reviewed, description, { entries, check, texts: description.texts }, idPrefix),
      ),
  };
}

/** The page's own errors, and what belongs to no page. */
function failureOn(page: ShownPage | undefined, { errors, pages, draft, form }: Standing): Result | undefined {
  const isOnPage = (field: string): boolean => pages.some(({ names }) => names.includes(ownerOf(field)));
  const isLast = page === undefined || (!form.settings.review && page === pages.at(-1));
  const shown = [
    ...(page ? errorsOn(page, errors) : []),
    ...(isLast ? errors.filter(({ field }) => !isOnPage(field)) : []),
  ];
  if (shown.length === 0) return isLast && !draft.result?.errors?.length ? draft.result : undefined;
  const isTold = shown.some((error) => draft.result?.errors?.includes(error));
  const saysMore = isTold && draft.result?.message !== describeErrors(draft.result?.errors ?? []);
  const code = (isTold && draft.result?.code) || 'validation_failed';
  const message = (saysMore && draft.result?.message) || describeErrors(shown);
  return errorResult(new SinkError(code, message, { errors: shown }));
}
