import type { DeliveryStatus, Result } from '#shared/base/result/result.ts';
import type { PageTexts } from '../language/catalogue.ts';

export interface Notice {
  readonly tone: Result['status'];
  readonly title: string;
  readonly paragraphs: readonly string[];
  readonly values: readonly (readonly [name: string, value: string])[];
}

/** What to tell a visitor whose post was taken, on the result page and in the element alike. */
export function noticeOf({ state, result }: DeliveryStatus, texts: PageTexts): Notice {
  if (state === 'failed') {
    const messages = result?.errors?.map(({ message }) => message) ?? [];
    return { tone: 'error', title: texts.failedTitle, paragraphs: [texts.undelivered, ...messages], values: [] };
  }
  if (state !== 'delivered')
    return {
      tone: 'queued',
      title: texts.queuedTitle,
      paragraphs: [state === 'pending' ? texts.queued : texts.uncertain],
      values: [],
    };
  const values = Object.entries(result?.resultAttributeData ?? {}).filter(([, value]) => value !== '');
  return { tone: 'success', title: texts.thanks, paragraphs: [texts.success], values };
}
