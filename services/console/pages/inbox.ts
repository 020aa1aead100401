import { type Html, html } from '#shared/base/text/html.ts';
import type { Period } from '#shared/features/inbox/period.ts';
import type { SubmissionFilter } from '#shared/features/inbox/read.ts';
import type { ListedSubmission, SubmissionPage } from '#shared/features/inbox/summary.ts';
import { SUBMISSION_OUTCOMES } from '#shared/io/store/tables.ts';
import { badge, hiddenFields, select, shell, time } from './shell.ts';

export const LONGEST_SEARCH = 300;
export const WHAT_GOES_TOO =
  'Files go too, and so do queued writes and mails, even those that have not been sent. What has already reached a target or a mailbox stays there.';

const MOST_SHOWN = 500;

/** The filter, as it stands in a URL. `sealed` is the search. */
export type InboxChoice = Period & Pick<SubmissionFilter, 'form' | 'outcome' | 'before'> & { readonly sealed?: string };

interface Listing extends SubmissionPage<ListedSubmission> {
  readonly choice: InboxChoice;
  readonly search?: string;
  /** The forms that have `keep`. */
  readonly keeping: readonly string[];
  readonly done?: { readonly deleted: number; readonly left: number };
}

export function inboxUrl(path: string, choice: InboxChoice & { readonly format?: string }): string {
  const query = new URLSearchParams();
  for (const [name, value] of Object.entries(choice)) if (value !== undefined) query.set(name, String(value));
  return query.size > 0 ? `${path}?${query}` : path;
}

export function inboxPage({ items, older, choice: { before, ...choice }, search, keeping, done }: Listing): Html {
  const { form, outcome, since, until } = choice;
  const forms = new Set([...keeping, ...items.map(({ row }) => row.form), ...(form ? [form] : [])]);
  const isFiltered = before !== undefined || Object.values(choice).some(Boolean);
  const unfilled =
    keeping.length > 0
      ? 'Nothing has come in yet.'
      : html`No form keeps its submissions. Add <code>keep: 90d</code> to one.`;
  const listing = html`${submissionList(items)}
<div class="toolbar">
<a class="secondary" href="${inboxUrl('/inbox/export', { ...choice, format: 'csv' })}">Export CSV</a>
<a class="secondary" href="${inboxUrl('/inbox/export', { ...choice, format: 'json' })}">Export JSON</a>
<span class="end pager">${before !== undefined && html`<a href="${inboxUrl('/inbox', choice)}">← Newest</a>`}
${older !== undefined && html`<a href="${inboxUrl('/inbox', { ...choice, before: older })}">Older →</a>`}</span>
</div>`;
  return shell(
    { title: 'Inbox', section: '/inbox', lead: 'Kept submissions, newest first. Times are in UTC. Reading is logged.' },
    html`${done && html`<p class="fs-result" role="status">${counted(done.deleted)} deleted.${done.left > 0 && html` Being sent, and so still under <a href="/deliveries">Deliveries</a>: ${done.left} of their writes and mails.`}</p>`}
<form class="toolbar filters" method="post" action="/inbox">
<label class="choice search"><span>Search</span><input type="search" name="search" value="${search}" maxlength="${LONGEST_SEARCH}" placeholder="Whole words" autocomplete="off"></label>
${select('Form', 'form', forms, form, 'Any')}${select('Outcome', 'outcome', SUBMISSION_OUTCOMES, outcome, 'Any')}
<label class="choice"><span>First day</span><input type="date" name="since" value="${since}"></label>
<label class="choice"><span>Last day</span><input type="date" name="until" value="${until}"></label>
<button class="secondary">Filter</button>
</form>
${items.length > 0 ? listing : html`<p class="panel empty">${isFiltered ? 'No submissions match.' : unfilled}</p>`}
<h2>Delete a person's submissions</h2>
<form class="toolbar filters" method="post" action="/inbox/delete">
<label class="choice"><span>E-mail address</span><input name="address" inputmode="email" size="28" required autocomplete="off"></label>
<button class="secondary">Show what matches</button>
</form>`,
  );
}

export function addressPage(address: string, matches: readonly ListedSubmission[]): Html {
  const [newest] = matches;
  if (newest === undefined)
    return shell(
      { title: 'Nothing to delete', section: '/inbox', lead: html`No submission has <bdi>${address}</bdi> in it.` },
      html`<p><a href="/inbox">Back to the inbox</a></p>`,
    );
  const subject = counted(matches.length);
  return shell(
    {
      title: `Delete ${subject}?`,
      section: '/inbox',
      lead: html`<strong><bdi>${address}</bdi></strong> stands somewhere in each, if only in someone else's message. ${WHAT_GOES_TOO}`,
    },
    html`${submissionList(matches.slice(0, MOST_SHOWN))}
${matches.length > MOST_SHOWN && html`<p class="muted">And ${matches.length - MOST_SHOWN} older ones.</p>`}
<form class="toolbar" method="post" action="/inbox/delete">${hiddenFields({ address, before: newest.row.seq + 1 })}
<button class="fs-button">Delete ${subject}</button><a href="/inbox">Cancel</a></form>`,
  );
}

function submissionList(items: readonly ListedSubmission[]): Html {
  const lines = items.map(
    ({
      row,
      gist,
      mail = 'delivered',
    }) => html`<li><a href="/inbox/${row.id}"><bdi>${gist.trim() || '(No answers)'}</bdi></a>
<span class="states">${mail !== 'delivered' && html`<span class="badge" data-state="${mail}">mail ${mail}</span>`} ${badge(row.outcome)}</span>
<span class="muted">${row.form} · ${time(new Date(row.created_at).toISOString())}</span></li>\n`,
  );
  return html`<ul class="panel submissions" aria-label="Submissions">${lines}</ul>`;
}

function counted(amount: number): string {
  return `${amount} ${amount === 1 ? 'submission' : 'submissions'}`;
}
