import { type Html, html } from '#shared/base/text/html.ts';
import type { KeptSubmission } from '#shared/features/inbox/read.ts';
import type { AddressedMail } from '#shared/io/mail/mail.ts';
import { layout } from '../sink/pages/layout.ts';

export const MAILBOX = '/mailbox';

export interface DemoContext {
  readonly demoUrl: string;
  readonly consoleUrl?: string;
  /** The text of the contact form's file. */
  readonly formFile: string;
}

interface PageData extends DemoContext {
  readonly sender?: string;
  readonly newest?: { readonly id: string; readonly mail: AddressedMail };
  readonly submissions: readonly KeptSubmission[];
}

export function mailboxPage({ demoUrl, consoleUrl, formFile, sender, newest, submissions }: PageData): Html {
  return layout(
    { title: 'Mail and inbox: formsink demo', root: '/', head: html`<link rel="stylesheet" href="/demo/demo.css">` },
    html`<div class="demo">
<header><strong>formsink</strong> <span>demo mail</span> <a href="${demoUrl}">Back to the demo</a></header>
<main>
  <article>
    <h1>Mail and inbox</h1>
    <p>Each message from <a href="${demoUrl}forms/contact">the contact form</a> is kept and mailed. The demo has no mail server, so nothing leaves this machine.</p>
  </article>
  <section id="mail" aria-labelledby="mail-title">
    <h2 id="mail-title">The newest mail</h2>
    ${newest ? mailCard(newest.id, newest.mail, sender) : html`<p class="more">None yet.</p>`}
  </section>
  <section id="inbox" aria-labelledby="inbox-title">
    <h2 id="inbox-title">The inbox</h2>
    ${submissions.length > 0 ? submissions.map(submissionCard) : html`<p class="more">Nothing is kept yet.</p>`}
    ${consoleUrl && html`<p class="more"><a href="${consoleUrl}/inbox">The console's inbox</a> also searches, exports and deletes. Its token is in the terminal.</p>`}
  </section>
</main>
<aside aria-labelledby="file-title">
  <h2 id="file-title">The whole form: forms/contact.yaml</h2>
  <pre>${formFile}</pre>
</aside>
</div>`,
  );
}

function mailCard(id: string, { recipient, replyTo, subject }: AddressedMail, sender: string | undefined): Html {
  const headers = Object.entries({ From: sender, To: recipient, 'Reply-To': replyTo, Subject: subject });
  return html`<div class="panel">
  <dl>${headers.map(([name, value]) => value && html`<dt>${name}</dt><dd>${value}</dd>`)}</dl>
  <iframe sandbox title="The mail's HTML part" src="${MAILBOX}/${id}"></iframe>
</div>`;
}

function submissionCard({ row, content }: KeptSubmission): Html {
  const time = new Date(Number(row.created_at)).toLocaleString('en-GB', { dateStyle: 'medium', timeStyle: 'medium' });
  return html`<article class="panel">
  <h3>${time}</h3>
  <dl>${content?.answers.map(({ label, words }) => html`<dt>${label}</dt><dd dir="auto">${words.join('\n')}</dd>`)}</dl>
</article>`;
}
