import { diffLines } from 'diff';
import { describeRequest } from '../../../shared/outbound/describe.ts';
import { admit } from '../../../shared/pipeline/admit.ts';
import type { Runtime } from '../../../shared/pipeline/runtime.ts';
import { buildRequest } from '../../../shared/pipeline/submit.ts';
import { SinkError } from '../../../shared/protocol/errors.ts';
import type { Submission } from '../../../shared/protocol/submission.ts';
import { type Html, html } from '../../../shared/text/html.ts';
import { layOut } from './layout-document.ts';

const LONGEST_REQUEST = 100_000;

interface Trace {
  readonly markup: Html;
  readonly error?: SinkError;
}

/** Builds a post's request without sending it, and shows what each operation did on the way. */
export async function traceSubmission(interpret: () => Promise<Submission>, runtime: Runtime): Promise<Trace> {
  const steps: Html[] = [];
  let previous = '';
  try {
    const request = await buildRequest(admit(await interpret(), runtime.config), runtime, {}, (document, operation) => {
      const current = layOut(document.serialise());
      const title = operation ? html`${operation.action} <code>${operation.attribute}</code>` : 'Template';
      steps.push(
        html`<li><h3>${title}</h3>${operation ? difference(previous, current) : html`<pre class="panel">${current}</pre>`}</li>`,
      );
      previous = current;
    });
    const text = describeRequest(request);
    const shown = text.length > LONGEST_REQUEST ? `${text.slice(0, LONGEST_REQUEST)}…` : text;
    return {
      markup: html`<ol class="steps">${steps}<li><h3>Request, not sent</h3><pre class="panel" id="request">${shown}</pre></li></ol>`,
    };
  } catch (error) {
    if (!(error instanceof SinkError)) throw error;
    return {
      error,
      markup: html`<ol class="steps">${steps}<li><h3>Refused: <code>${error.code}</code></h3><p class="fs-summary">${error.message}</p></li></ol>`,
    };
  }
}

function difference(before: string, after: string): Html {
  if (before === after) return html`<p class="muted">No change.</p>`;
  const changes = diffLines(before, after, { timeout: 1000 }) ?? [{ value: after, added: false, removed: false }];
  const parts = changes.map(({ value, added, removed }) => {
    if (added || removed) return added ? html`<ins>${value}</ins>` : html`<del>${value}</del>`;
    const lines = value.split(/(?<=\n)/);
    return html`<span>${lines.length > 5 ? [...lines.slice(0, 2), '  ⋯\n', ...lines.slice(-2)] : lines}</span>`;
  });
  return html`<pre class="panel diff">${parts}</pre>`;
}
