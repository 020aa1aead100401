import { type Html, html } from '#shared/base/text/html.ts';
import type { DeliveryRow } from '#shared/io/store/queue.ts';
import { MAIL_TARGET } from '#shared/io/store/tables.ts';
import type { DeliveryContent } from '#shared/sending/delivery/operator-actions.ts';
import { summarise } from '#shared/sending/delivery/operator-actions.ts';
import { actionButtons } from './deliveries.ts';
import { badge, factList, hiddenFields, shell, table, time } from './shell.ts';

/** `submission` is the id of the kept one that it came of. `content` is there only once the operator has asked for it. */
export function deliveryPage(row: DeliveryRow, submission: string | undefined, content?: DeliveryContent): Html {
  const { id, state, target, form = '/ddc', method, created, due, settled, attempts } = summarise(row);
  const isMail = target === MAIL_TARGET;
  const waiting = due ? time(due) : 'After an earlier write to its URL';
  const facts = {
    State: badge(state),
    Form: form,
    Target: isMail ? 'Mail server' : target,
    Method: !isMail && method.toUpperCase(),
    Submission: submission && html`<a href="/inbox/${submission}"><code>${submission.slice(0, 8)}</code></a>`,
    'Created (UTC)': time(created),
  };
  const timing = state === 'pending' ? { 'Next attempt': waiting } : { Settled: time(settled) };
  const rows = attempts.map(({ at, outcome, httpStatusCode, reason }) => [
    time(at),
    outcome,
    httpStatusCode ?? '–',
    reason ?? '–',
  ]);
  const shown =
    content &&
    html`<pre class="panel">${content.request}</pre><h2>Result</h2><pre class="panel">${JSON.stringify(content.result, null, 2)}</pre>`;
  return shell(
    {
      title: `${isMail ? 'Mail' : 'Delivery'} ${id.slice(0, 8)}`,
      section: '/deliveries',
      lead: html`<code>${id}</code>`,
    },
    html`${factList({ ...facts, ...timing })}
<form class="toolbar" method="post" action="/deliveries">${hiddenFields({ id })}${actionButtons('')}</form>
<h2>Attempts</h2>
${rows.length > 0 ? table('Attempts', ['Time (UTC)', 'Outcome', 'Status', 'Reason'], rows) : html`<p class="panel empty">None yet.</p>`}
<h2>Payload</h2>
${shown ?? html`<form class="panel empty" method="post"><p>It holds what the visitor wrote. Showing it is logged.</p><button class="secondary">Show payload</button></form>`}`,
  );
}
