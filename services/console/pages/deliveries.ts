import { type Html, type HtmlContent, html } from '#shared/base/text/html.ts';
import type { DeliveryRow } from '#shared/io/store/queue.ts';
import type { DeliveryFilter } from '#shared/io/store/queue-admin.ts';
import { DELIVERY_STATES, MAIL_TARGET } from '#shared/io/store/tables.ts';
import type { Config } from '#shared/project/config.ts';
import { describeAttempt, destinationNames, summarise } from '#shared/sending/delivery/operator-actions.ts';
import { badge, hiddenFields, select, shell, table, time } from './shell.ts';

type Action = 'retry' | 'discard';

interface Listing {
  readonly rows: readonly DeliveryRow[];
  readonly filter: DeliveryFilter;
  /** Where the next page starts, if there is one. */
  readonly older?: number;
  readonly config: Config;
  readonly outcome?: { readonly done: Action; readonly count: number; readonly skipped: number };
}

export function actionButtons(what: string): Html {
  return html`<button class="secondary" name="action" value="retry">Retry${what}</button><button class="secondary danger" name="action" value="discard">Discard${what}</button>`;
}

export function deliveriesPage({ rows, filter: { state, target, form }, older, config, outcome }: Listing): Html {
  const filter = { state, target, form };
  const next = new URLSearchParams({
    state: state ?? '',
    target: target ?? '',
    form: form ?? '',
    before: String(older),
  });
  const headings = [
    html`<span class="unseen">Select</span>`,
    'Delivery',
    'State',
    'Form',
    'Target',
    'Created (UTC)',
    'Attempts',
    'Last',
  ];
  const listed = html`<form id="selected" method="post" action="/deliveries">${hiddenFields(filter)}${table('Deliveries', headings, rows.map(cells))}</form>
<div class="toolbar">
<button class="secondary" form="selected" name="action" value="retry">Retry selected</button>
<button class="secondary danger" form="selected" name="action" value="discard">Discard selected</button>
${state && html`<form method="post" action="/deliveries">${hiddenFields({ ...filter, scope: 'matching' })}${actionButtons(` all ${state}`)}</form>`}
${older !== undefined && html`<a class="end" href="/deliveries?${String(next)}">Older →</a>`}
</div>`;
  return shell(
    {
      title: 'Deliveries',
      section: '/deliveries',
      lead: 'Queued writes and mails, from all replicas, newest first.',
    },
    html`${outcome && html`<p class="fs-result" role="status">${outcome.count} ${outcome.done === 'retry' ? 'set to be sent again' : 'discarded'}.${outcome.skipped > 0 && ` ${outcome.skipped} left alone: delivered, being sent, or just changed.`}</p>`}
<form class="toolbar" action="/deliveries">
${select('State', 'state', DELIVERY_STATES, state, 'Any')}${select('Target', 'target', destinationNames(config), target, 'Any')}${select('Form', 'form', config.forms.keys(), form, 'Any')}
<button class="secondary">Filter</button>
</form>
${rows.length > 0 ? listed : html`<p class="panel empty">No deliveries match.</p>`}`,
  );
}

export function confirmationPage(
  action: Action,
  rows: readonly DeliveryRow[],
  fields: Parameters<typeof hiddenFields>[0],
): Html {
  const subject = `${rows.length} ${rows.length === 1 ? 'delivery' : 'deliveries'}`;
  const [verb, warning] =
    action === 'discard'
      ? ['Discard', 'What the visitors wrote is deleted for good.']
      : [
          'Retry',
          'The target may have applied an uncertain delivery already. Look for it there first, or it may arrive twice.',
        ];
  return shell(
    { title: `${verb} ${subject}?`, section: '/deliveries', lead: warning },
    html`<form class="toolbar" method="post" action="/deliveries">${hiddenFields({ ...fields, confirmed: 'yes' })}
<button class="fs-button">${verb} ${subject}</button><a href="/deliveries">Cancel</a></form>`,
  );
}

export function destination({ target, method }: DeliveryRow): HtmlContent {
  return target === MAIL_TARGET ? 'Mail' : html`${target} <span class="muted">${method.toUpperCase()}</span>`;
}

function cells(row: DeliveryRow): HtmlContent[] {
  const { id, state, form, created, attempts } = summarise(row);
  const last = attempts.at(-1);
  return [
    html`<input type="checkbox" name="id" value="${id}" aria-label="Select ${id.slice(0, 8)}">`,
    html`<a href="/deliveries/${id}"><code>${id.slice(0, 8)}</code></a>`,
    badge(state),
    form ?? '/ddc',
    destination(row),
    time(created),
    attempts.length,
    last ? describeAttempt(last) : '–',
  ];
}
