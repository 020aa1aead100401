import type { DeliveryStatus, Result } from '#shared/base/result/result.ts';
import { type Html, type HtmlContent, html } from '#shared/base/text/html.ts';
import { type Notice, noticeOf } from '#shared/content/description/notice.ts';
import type { PageTexts } from '#shared/content/language/catalogue.ts';
import { layout } from './layout.ts';
import { noticeMarkup } from './notice.ts';

export interface Wording {
  readonly language: string;
  readonly texts: PageTexts;
}

interface Surroundings {
  readonly root: string;
  readonly back?: string;
  readonly requestId: string;
}

export function resultPage(result: Result, wording: Wording, surroundings: Surroundings): Html {
  const { status, deliveryId = '', code, message, errors } = result;
  if (status !== 'error')
    return deliveryPage(
      deliveryId,
      { state: status === 'queued' ? 'pending' : 'delivered', result },
      wording,
      surroundings,
    );
  const { root, back, requestId } = surroundings;
  const cause = errors
    ? html`<ul lang="en" dir="ltr">${errors.map((error) => html`<li><code>${error.field}</code>: ${error.message}</li>`)}</ul>`
    : html`<p lang="en" dir="ltr">${message}</p>`;
  const notice: Notice = { tone: 'error', title: wording.texts.failedTitle, paragraphs: [], values: [] };
  return card(
    notice,
    wording,
    root,
    html`${cause}${back && html`<p>${wording.texts.goBack}</p>`}<p class="fs-reference">${code} · ${requestId}</p>`,
  );
}

/** While the delivery is pending, a script follows it. Without scripts, a link does. */
export function deliveryPage(id: string, status: DeliveryStatus, wording: Wording, { root, back }: Surroundings): Html {
  const { texts, language } = wording;
  const following = html`<p><a data-follow href="${root}deliveries/${id}?lang=${language}">${texts.checkAgain}</a></p>
<script src="${root}assets/follow.js" defer></script>`;
  return card(noticeOf(status, texts), wording, root, [
    status.result?.warnings?.map((warning) => html`<p class="fs-note" lang="en" dir="ltr">${warning}</p>`),
    status.state === 'pending' && following,
    back && html`<p><a class="fs-button" href="${back}">${texts.continue}</a></p>`,
    id !== '' && html`<p class="fs-reference">${id}</p>`,
  ]);
}

function card(notice: Notice, { language }: Wording, root: string, more: HtmlContent): Html {
  return layout(
    { title: notice.title, root, language },
    html`<main class="fs-card fs-outcome" data-status="${notice.tone}">
<h1>${notice.title}</h1>
${noticeMarkup(notice)}
${more}
</main>`,
  );
}
