import type { Result } from '../../../shared/protocol/result.ts';
import { type Html, type HtmlContent, html } from '../../../shared/text/html.ts';
import { layout } from './layout.ts';

interface Surroundings {
  readonly root: string;
  readonly back?: string;
  readonly requestId: string;
}

export function resultPage(result: Result, { root, back, requestId }: Surroundings): Html {
  const failed = result.status === 'error';
  const title = failed ? 'That did not work' : 'Thank you';
  const values = Object.entries(result.resultAttributeData);
  return layout(
    { title, root },
    html`<main class="fs-card fs-outcome" data-status="${result.status}">
<h1>${title}</h1>
${failed ? problem(result) : html`<p>Your submission has been received.</p>`}
${result.warnings?.map((warning) => html`<p class="fs-note">${warning}</p>`)}
${values.length > 0 && html`<dl>${values.map(([name, value]) => html`<dt>${name}</dt><dd>${value}</dd>`)}</dl>`}
${back && (failed ? html`<p>Use your browser's Back button to return to what you typed.</p>` : html`<p><a class="fs-button" href="${back}">Continue</a></p>`)}
${failed && html`<p class="fs-reference">${result.code} · ${requestId}</p>`}
</main>`,
  );
}

function problem({ message, errors }: Result): HtmlContent {
  if (errors === undefined) return html`<p>${message}</p>`;
  return html`<ul>${errors.map((error) => html`<li><code>${error.field}</code>: ${error.message}</li>`)}</ul>`;
}
