import type { PageTexts } from '../../../shared/language/catalogue.ts';
import type { Result } from '../../../shared/protocol/result.ts';
import { type Html, type HtmlContent, html } from '../../../shared/text/html.ts';
import { layout } from './layout.ts';

export interface Wording {
  readonly language: string;
  readonly texts: PageTexts;
}

interface Surroundings {
  readonly root: string;
  readonly back?: string;
  readonly requestId: string;
}

export function resultPage(
  result: Result,
  { language, texts }: Wording,
  { root, back, requestId }: Surroundings,
): Html {
  const failed = result.status === 'error';
  const title = failed ? texts.failedTitle : texts.thanks;
  const values = Object.entries(result.resultAttributeData).filter(([, value]) => value !== '');
  return layout(
    { title, root, language },
    html`<main class="fs-card fs-outcome" data-status="${result.status}">
<h1>${title}</h1>
${failed ? problem(result) : html`<p>${texts.success}</p>`}
${result.warnings?.map((warning) => html`<p class="fs-note" lang="en">${warning}</p>`)}
${values.length > 0 && html`<dl>${values.map(([name, value]) => html`<dt>${name}</dt><dd>${value}</dd>`)}</dl>`}
${back && (failed ? html`<p>${texts.goBack}</p>` : html`<p><a class="fs-button" href="${back}">${texts.continue}</a></p>`)}
${failed && html`<p class="fs-reference">${result.code} · ${requestId}</p>`}
</main>`,
  );
}

function problem({ message, errors }: Result): HtmlContent {
  if (errors === undefined) return html`<p lang="en">${message}</p>`;
  return html`<ul lang="en">${errors.map((error) => html`<li><code>${error.field}</code>: ${error.message}</li>`)}</ul>`;
}
