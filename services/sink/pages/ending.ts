import { type Html, html } from '#shared/base/text/html.ts';
import type { Notice } from '#shared/content/description/notice.ts';
import type { PageTexts } from '#shared/content/language/catalogue.ts';
import { noticeMarkup } from './notice.ts';

interface Saved {
  readonly link: { readonly href: string; readonly text: string };
  readonly until: string;
  readonly back: string;
  readonly mailedTo?: string;
}

export function savedMarkup({ link, until, back, mailedTo }: Saved, texts: PageTexts): Html {
  return html`<div class="fs-form fs-outcome" data-status="success"><h2 class="fs-step-title" tabindex="-1">${texts.savedTitle}</h2>
<p>${texts.savedLink.replace('{date}', until)}</p>
<p><a href="${link.href}" rel="noreferrer" dir="ltr" data-draft-link>${link.text}</a></p>
${mailedTo && html`<p>${texts.linkMailed.replace('{address}', () => mailedTo)}</p>`}
<p><a class="fs-button" href="${back}" data-turn>${texts.continue}</a></p></div>`;
}

/** `again` is the link by which to ask for the outcome of a submission that is queued. */
export function confirmationMarkup(notice: Notice, again: string | undefined, texts: PageTexts): Html {
  return html`<div class="fs-form fs-outcome" data-status="${notice.tone}"><h2 class="fs-step-title" tabindex="-1">${notice.title}</h2>
${noticeMarkup(notice)}
${again && html`<p><a href="${again}" data-turn>${texts.checkAgain}</a></p>`}</div>`;
}
