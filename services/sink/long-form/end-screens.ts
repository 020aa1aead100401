import type { DeliveryStatus, Result } from '#shared/base/result/result.ts';
import type { Html } from '#shared/base/text/html.ts';
import type { FormDescription } from '#shared/content/description/description.ts';
import { noticeOf } from '#shared/content/description/notice.ts';
import type { Draft } from '#shared/features/draft/draft.ts';
import { describeForm, translate } from '#shared/features/form/describe.ts';
import type { NamedForm } from '#shared/features/named-form/named-form.ts';
import { lookUpStatus } from '#shared/sending/delivery/operator-actions.ts';
import { confirmationMarkup, savedMarkup } from '../pages/ending.ts';
import type { Visit } from '../visit.ts';
import { linkTo } from './place.ts';
import type { Circumstances, Screen } from './screen.ts';
import type { Standing } from './standing.ts';

export function savedScreen(visit: Visit, standing: Standing, { expiresAt }: Circumstances): Screen {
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
    savedMarkup({ link, until, back, mailedTo: draft.mailedTo }, description.texts),
  );
}

export async function confirmationScreen(visit: Visit, form: NamedForm, draft: Draft): Promise<Screen> {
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
  const status = id === undefined ? undefined : await lookUpStatus(id, runtime);
  // One that is gone was delivered and purged, or an operator has discarded it.
  return status ?? { state: id === undefined ? 'delivered' : 'uncertain', result };
}

function ending(description: FormDescription, { id }: Draft, place: string, title: string, markup: Html): Screen {
  return {
    description,
    hasFailed: false,
    stop: { place, title, names: [], stored: {}, draft: id, lasts: false },
    markup: () => markup,
  };
}
