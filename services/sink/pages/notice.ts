import { type Html, html } from '#shared/base/text/html.ts';
import type { Notice } from '#shared/content/description/notice.ts';

/** What stands under its title. */
export function noticeMarkup({ paragraphs, values }: Notice): Html {
  return html`${paragraphs.map((text) => html`<p>${text}</p>`)}
${values.length > 0 && html`<dl>${values.map(([name, value]) => html`<dt>${name}</dt><dd dir="auto">${value}</dd>`)}</dl>`}`;
}
