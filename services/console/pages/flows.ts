import type { FlowReading } from '#shared/base/telemetry/measurement.ts';
import { type Html, html } from '#shared/base/text/html.ts';
import { FLOW_ACTIONS_DONE } from '#shared/features/flow/half-done/actions.ts';
import { describeSteps, type FlowSummary } from '#shared/features/flow/half-done/summary.ts';
import { FINDINGS, type Finding } from '#shared/features/flow/half-done/words.ts';
import { badge, factList, hiddenFields, select, shell, table, time } from './shell.ts';

const CONFIRMATIONS = {
  undo: ['Undo', 'Each write that stands is taken back with its undo, newest first.'],
  discard: ['Discard', 'Its writes stay as they are, and it is no longer listed.'],
};

export function flowsPage(
  flows: readonly FlowSummary[],
  hasMore: boolean,
  done?: keyof typeof FLOW_ACTIONS_DONE,
): Html {
  const rows = flows.map((flow) => [
    html`<a href="/flows/${flow.id}"><code>${flow.id.slice(0, 8)}</code></a>`,
    flow.form,
    time(flow.created),
    describeSteps(flow).join(', '),
  ]);
  return shell(
    {
      title: 'Half-done flows',
      section: '/flows',
      lead: 'Flows that have written and then stopped, from all replicas, newest first.',
    },
    html`${done && html`<p class="fs-result" role="status">The flow ${FLOW_ACTIONS_DONE[done]}.</p>`}
${rows.length > 0 ? table('Half-done flows', ['Flow', 'Form', 'Created (UTC)', 'Steps'], rows) : html`<p class="panel empty">No flow is half done.</p>`}
${hasMore && html`<p class="muted">There are older ones. <code>formsink deliveries</code> lists them.</p>`}`,
  );
}

/** `values` are there only once the operator has asked for them. */
export function flowPage({ id, form, created, steps }: FlowSummary, values?: object): Html {
  const facts = { Form: form, 'Created (UTC)': time(created) };
  const isUncertain = steps.some(({ status }) => status === 'uncertain');
  return shell(
    { title: `Flow ${id.slice(0, 8)}`, section: '/flows', lead: html`<code>${id}</code>` },
    html`${factList(facts)}
<h2>Steps</h2>
${table(
  'Steps',
  ['Step', 'Status'],
  steps.map(({ name, status }) => [name, badge(status)]),
)}
${isUncertain && html`<p class="muted">Look for the uncertain write in its target first. If you say that it was lost and it was not, it arrives twice.</p>`}
<form class="toolbar" method="post">${isUncertain && select('The uncertain write', 'uncertain', FINDINGS, undefined, 'not known')}
<button class="secondary" name="action" value="resume">Resume</button>
<button class="secondary danger" name="action" value="undo">Undo</button>
<button class="secondary danger" name="action" value="discard">Discard</button></form>
<h2>Values</h2>
${values ? html`<pre class="panel">${JSON.stringify(values, null, 2)}</pre>` : html`<form class="panel empty" method="post"><p>They are what the visitor wrote. Showing them is logged.</p><button class="secondary" name="action" value="show">Show values</button></form>`}`,
  );
}

export function flowConfirmationPage({ id }: FlowSummary, action: 'undo' | 'discard', uncertain?: Finding): Html {
  const [verb, warning] = CONFIRMATIONS[action];
  return shell(
    { title: `${verb} flow ${id.slice(0, 8)}?`, section: '/flows', lead: warning },
    html`<form class="toolbar" method="post">${hiddenFields({ action, uncertain, confirmed: 'yes' })}
<button class="fs-button">${verb} the flow</button><a href="/flows/${id}">Cancel</a></form>`,
  );
}

/** For the overview. Nothing while no flow is half done. */
export function halfDoneTable(readings: readonly FlowReading[]): Html | false {
  const rows = readings
    .filter(({ count }) => count > 0)
    .map(({ form, count }) => [
      html`<strong>${form}</strong>`,
      html`<a class="badge" data-state="uncertain" href="/flows?${String(new URLSearchParams({ form }))}">${count} half done</a>`,
    ]);
  return rows.length > 0 && html`<h2>Flows</h2>${table('Flows', ['Form', 'Waiting for an operator'], rows)}`;
}
