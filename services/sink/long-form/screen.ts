import { describeErrors } from '#shared/base/result/errors.ts';
import type { DeliveryStatus, Result } from '#shared/base/result/result.ts';
import type { Html } from '#shared/base/text/html.ts';
import { type FormDescription, VERSION_FIELD } from '#shared/content/description/description.ts';
import { noticeOf } from '#shared/content/description/notice.ts';
import { AFTER_FIELD, ownerOf, PAGE_FIELD, RETURN_FIELD, type Stop } from '#shared/content/description/pages.ts';
import { type Draft, isSubmitted } from '#shared/features/draft/draft.ts';
import { versionToken } from '#shared/features/draft/start.ts';
import { describeForm, translate } from '#shared/features/form/describe.ts';
import { errorsOn, type ShownPage } from '#shared/features/form/progress.ts';
import type { NamedForm } from '#shared/features/named-form/named-form.ts';
import { STARTED_FIELD, startedToken } from '#shared/features/spam/fill-time.ts';
import { lookUpDelivery } from '#shared/sending/delivery/operator-actions.ts';
import { openResult } from '#shared/sending/delivery/payload.ts';
import { confirmationMarkup, savedMarkup } from '../pages/ending.ts';
import { reviewMarkup } from '../pages/review.ts';
import { type StepView, stepMarkup } from '../pages/step.ts';
import type { Visit } from '../visit.ts';
import { linkTo, type Place } from './place.ts';
import { Standing } from './standing.ts';

/** One place in a long form, for a whole page or for the element. */
export interface Screen {
  readonly description: FormDescription;
  readonly stop: Stop;
  readonly hasFailed: boolean;
  markup(idPrefix: string): Html;
}

interface Circumstances {
  readonly expiresAt?: number;
  /** Whether the draft is not in the store. */
  readonly isUnsaved?: boolean;
  /** Whether the user has another to go on with. */
  readonly isOffered?: boolean;
  /** Whether the address names a later page, but there is no draft. */
  readonly isLost?: boolean;
  /** The mark of the draft that this browser has sent before. */
  readonly after?: string;
  /** Why the page could not be saved. */
  readonly failure?: Result;
}

export async function screenAt(
  visit: Visit,
  form: NamedForm,
  draft: Draft,
  place: Place,
  circumstances: Circumstances = {},
): Promise<Screen> {
  if (isSubmitted(draft)) return confirmation(visit, form, draft);
  const standing = await Standing.of(visit, form, draft);
  const { at = 1 } = place;
  if (typeof at === 'number') return step(visit, standing, standing.pageAt(at), place, circumstances);
  if (at === 'saved' && form.settings.drafts) return saved(visit, standing, circumstances);
  const unfinished = standing.pages.find((page) => errorsOn(page, standing.errors).length > 0);
  if (unfinished)
    return step(
      visit,
      standing,
      unfinished,
      { isChecked: draft.visited.includes(unfinished.number), isDetour: true },
      circumstances,
    );
  return step(visit, standing, form.settings.review ? undefined : standing.pages.at(-1), place, circumstances);
}

/** A page, or without one the review. */
function step(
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
    canSave: drafts !== undefined,
    canDiscard: !isUnsaved && position === 0,
    isOffered,
    isLost,
  };
  const reviewed = pages.flatMap(({ number }) => {
    const shown = description.pages?.[number - 1];
    return shown ? { ...shown, link: linkTo({ at: number, isDetour: true }, visit.query) } : [];
  });
  const stored = Array.from(entries, ([name, values]) => [
    name,
    values.map((value) =>
      typeof value === 'string'
        ? value
        : { filename: value.filename, contentType: value.contentType, size: value.size },
    ),
  ]);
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
  const blank = { resultAttributeData: {}, passbackData: {}, resultHeaderData: {} };
  return {
    status: 'error',
    code: (isTold && draft.result?.code) || 'validation_failed',
    message: saysMore ? draft.result?.message : describeErrors(shown),
    errors: shown,
    ...blank,
  };
}

function saved(visit: Visit, standing: Standing, { expiresAt }: Circumstances): Screen {
  const { form, draft, language } = standing;
  const { protocol, host, baseUrl } = visit.request;
  const description = describeForm(form, language);
  const until = new Date(expiresAt ?? Date.now() + (form.settings.drafts?.keep ?? 0)).toLocaleDateString(language, {
    dateStyle: 'long',
    timeZone: 'UTC',
  });
  const link = { href: `${visit.root}drafts/${draft.id}`, text: `${protocol}://${host}${baseUrl}/drafts/${draft.id}` };
  const back = linkTo(standing.firstOpen() ?? standing.end(), visit.query);
  return ending(
    description,
    draft,
    'saved',
    description.texts.savedTitle,
    savedMarkup({ link, until, back }, description.texts),
  );
}

async function confirmation(visit: Visit, form: NamedForm, draft: Draft): Promise<Screen> {
  const { language, result, confirmed } = draft;
  const description = describeForm(form, language);
  const status = await statusOf(visit, result);
  const notice = noticeOf(status, description.texts);
  const { title, text, values } = form.settings.confirmation ?? {};
  const known = new Map([...(confirmed ?? []), ...Object.entries(status.result?.resultAttributeData ?? {})]);
  const named = Object.entries(values ?? {}).map(
    ([name, label]) => [translate(form, label, language), known.get(name) ?? ''] as const,
  );
  const isDelivered = status.state === 'delivered';
  const shown = {
    tone: notice.tone,
    title: isDelivered && title ? translate(form, title, language) : notice.title,
    paragraphs: isDelivered && text ? [translate(form, text, language)] : notice.paragraphs,
    values: values ? named.filter(([, value]) => value !== '') : notice.values,
  };
  const pending = status.state === 'pending' ? result?.deliveryId : undefined;
  const again = pending && linkTo({ at: 'done' }, visit.query);
  const screen = ending(description, draft, 'done', shown.title, confirmationMarkup(shown, again, description.texts));
  return { ...screen, stop: { ...screen.stop, pending } };
}

async function statusOf({ sink: { runtime } }: Visit, result: Result | undefined): Promise<DeliveryStatus> {
  const id = result?.status === 'queued' ? result.deliveryId : undefined;
  const row = id === undefined ? undefined : await lookUpDelivery(id, runtime);
  if (row) return { state: row.state, result: openResult(row.id, row.result, runtime.keyring.keys('store')) };
  // One that is gone was delivered and purged, or an operator has discarded it.
  return { state: id === undefined ? 'delivered' : 'uncertain', result };
}

function ending(description: FormDescription, { id }: Draft, place: string, title: string, markup: Html): Screen {
  return {
    description,
    hasFailed: false,
    stop: { place, title, names: [], stored: {}, draft: id, lasts: false },
    markup: () => markup,
  };
}
