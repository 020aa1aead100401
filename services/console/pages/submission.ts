import type { Result } from '#shared/base/result/result.ts';
import { UNREADABLE } from '#shared/base/secret/encryption.ts';
import { type Html, type HtmlContent, html } from '#shared/base/text/html.ts';
import type { SubmissionDetails } from '#shared/features/inbox/read.ts';
import { recordOf, stateOfMails } from '#shared/features/inbox/summary.ts';
import type { DeliveryRow } from '#shared/io/store/queue.ts';
import type { SubmissionRow } from '#shared/io/store/submissions.ts';
import { describeAttempt, summarise } from '#shared/sending/delivery/operator-actions.ts';
import { destination } from './deliveries.ts';
import { WHAT_GOES_TOO } from './inbox.ts';
import { badge, factList, hiddenFields, shell, table, time } from './shell.ts';

export const RESEND_ENDINGS = ['success', 'queued', 'error', 'already'] as const;
type Ending = (typeof RESEND_ENDINGS)[number];

const NOTICES: Readonly<Record<Ending, readonly [status: Result['status'], text: string]>> = {
  success: ['success', 'It was sent again.'],
  queued: ['queued', 'It was put into the queue again.'],
  error: ['error', 'It was tried again, without success. The result is below.'],
  already: ['queued', 'It had just been sent again, or had changed, so it was not sent once more.'],
};

export function submissionPage(details: SubmissionDetails, ending?: Ending): Html {
  const { row, content, result, reply, deliveries } = details;
  const { id, form, at, outcome, expires, files, user } = recordOf(details);
  const mail = stateOfMails(deliveries);
  const facts = {
    Outcome: badge(outcome),
    Mail: mail && badge(mail),
    Form: form,
    'Received (UTC)': time(at),
    'Kept until': time(expires),
    'Sent again': row.resends > 0 && (row.resends === 1 ? 'once' : `${row.resends} times`),
  };
  const answers = content?.answers.map(
    ({ label, words }) =>
      html`<div><dt>${label}</dt>${words.length > 0 ? words.map((text) => html`<dd dir="auto">${text}</dd>`) : html`<dd class="muted">–</dd>`}</div>`,
  );
  const fileRows = files.map(({ number, field, filename, size }) => [
    html`<a href="/inbox/${id}/files/${number}">${filename.replace(/\p{Bidi_Control}/gu, '_') || 'file'}</a>`,
    content?.answers.find(({ name }) => name === field)?.label ?? field,
    size < 1000 ? `${size}\u00a0B` : `${Math.round(size / 1000).toLocaleString('en')}\u00a0kB`,
  ]);
  return shell(
    { title: `Submission ${id.slice(0, 8)}`, section: '/inbox', lead: html`<code>${id}</code>` },
    html`${ending && html`<p class="fs-result" role="status" data-status="${NOTICES[ending][0]}">${NOTICES[ending][1]}</p>`}
${mail === 'failed' && html`<p class="fs-result" data-status="error">A mail about this submission could not be sent. Open it <a href="#deliveries">below</a> to retry it.</p>`}
${factList(facts)}
<div class="toolbar">
<form method="post" action="/inbox/${id}/resend">${hiddenFields({ resends: row.resends })}<button class="secondary">Send again</button></form>
<form method="post" action="/inbox/${id}/delete"><button class="secondary danger">Delete</button></form>
</div>
<h2>Answers</h2>
${answers ? html`<dl class="panel answers">${answers}</dl>` : html`<p class="panel empty">${UNREADABLE}</p>`}
${files.length > 0 && html`<h2>Files</h2>${table('Files', ['File', 'Field', 'Size'], fileRows)}`}
${user && html`<h2>Signed in as</h2><pre class="panel">${JSON.stringify(user, null, 2)}</pre>`}
${deliveries.length > 0 && html`<h2 id="deliveries">Deliveries and mails</h2>${table('Deliveries and mails', ['Delivery', 'State', 'To', 'Last attempt', 'Created (UTC)'], deliveries.map(deliveryCells))}`}
${reply !== undefined && html`<h2>The target's reply</h2><pre class="panel">${reply}</pre>`}
<h2>Result</h2>
${result ? html`<pre class="panel">${JSON.stringify(result, null, 2)}</pre>` : html`<p class="panel empty">None has been recorded. It is being sent, or the service stopped meanwhile.</p>`}`,
  );
}

function deliveryCells(row: DeliveryRow): HtmlContent[] {
  const { id, state, created, attempts } = summarise(row);
  const last = attempts.at(-1);
  return [
    html`<a href="/deliveries/${id}"><code>${id.slice(0, 8)}</code></a>`,
    badge(state),
    destination(row),
    last ? describeAttempt(last) : '–',
    time(created),
  ];
}

export function resendPage({ id, resends }: SubmissionRow, warning: string): Html {
  return shell(
    { title: `Send submission ${id.slice(0, 8)} again?`, section: '/inbox', lead: warning },
    html`<form class="toolbar" method="post" action="/inbox/${id}/resend">${hiddenFields({ resends, confirmed: 'yes' })}
<button class="fs-button">Send it anyway</button><a href="/inbox/${id}">Cancel</a></form>`,
  );
}

export function notSentPage({ id }: SubmissionRow, { message, errors = [] }: Result): Html {
  const reasons = errors.map((error) => [error.field, error.message]);
  return shell(
    {
      title: 'It was not sent',
      section: '/inbox',
      lead: reasons.length > 0 ? 'The form as it is now refuses it.' : message,
    },
    html`${reasons.length > 0 && table('Reasons', ['Field', 'Reason'], reasons)}
<p><a href="/inbox/${id}">Back to the submission</a></p>`,
  );
}

export function deletionPage({ id }: SubmissionRow): Html {
  return shell(
    {
      title: `Delete submission ${id.slice(0, 8)}?`,
      section: '/inbox',
      lead: `It is deleted for good. ${WHAT_GOES_TOO}`,
    },
    html`<form class="toolbar" method="post" action="/inbox/${id}/delete">${hiddenFields({ confirmed: 'yes' })}
<button class="fs-button">Delete the submission</button><a href="/inbox/${id}">Cancel</a></form>`,
  );
}
