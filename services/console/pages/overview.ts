import { HISTORY_MINUTES, type Series, Tally } from '#shared/base/telemetry/history.ts';
import type { FlowReading, QueueReading } from '#shared/base/telemetry/measurement.ts';
import { type Html, type HtmlContent, html } from '#shared/base/text/html.ts';
import { barChart } from './chart.ts';
import { halfDoneTable } from './flows.ts';
import { shell, table } from './shell.ts';

const number = (value: number): string => value.toLocaleString('en');
function milliseconds(value: number | undefined): string {
  if (value === undefined) return '–';
  return value < 1000 ? `${value.toFixed(0)} ms` : `${(value / 1000).toFixed(1)} s`;
}
function age(seconds: number | undefined): string {
  if (seconds === undefined) return '–';
  return seconds < 120 ? `${seconds.toFixed(0)} s` : `${number(Math.round(seconds / 60))} min`;
}
const share = ({ errors, count }: Tally): string => (count === 0 ? '–' : `${((100 * errors) / count).toFixed(1)}%`);

export function overviewPage(
  series: readonly Series[],
  queue: readonly QueueReading[] | undefined,
  flows: readonly FlowReading[] = [],
): Html {
  const minutes = Array.from({ length: HISTORY_MINUTES }, (_, index) =>
    Tally.sum(series.flatMap((each) => each.minutes[index] ?? [])),
  );
  const total = Tally.sum(minutes);
  const [rate, errors, latency] = charts(minutes);
  const rows = series
    .map((each) => ({ ...each, sum: Tally.sum(each.minutes) }))
    .filter(({ sum }) => sum.count > 0)
    .sort((a, b) => b.sum.count - a.sum.count);
  const cells = rows.map(({ form, target, minutes: own, sum }) => {
    const figures = [number(sum.count), share(sum), milliseconds(sum.percentile(0.95))];
    return [
      html`<strong>${form || '/ddc'}</strong>`,
      target || '–',
      ...charts(own).map((chart, index) => html`<div class="trend"><span>${figures[index]}</span>${chart}</div>`),
    ];
  });
  return shell(
    { title: 'Overview', section: '/', lead: 'Posts to this replica in the last hour, minute by minute.' },
    html`<div class="cards">
${card('Posts', number(total.count), `${number(minutes.at(-2)?.count ?? 0)} in the last full minute`, rate)}
${card('Errors', share(total), `${number(total.errors)} in all`, errors)}
${card('Latency, 95th percentile', milliseconds(total.percentile(0.95)), `median ${milliseconds(total.percentile(0.5))}`, latency)}
</div>
<h2>By form and target</h2>
${cells.length > 0 ? table('By form and target', ['Form', 'Target', 'Posts', 'Errors', '95th percentile'], cells) : html`<p class="panel empty">No posts yet.</p>`}
${halfDoneTable(flows)}
<h2>Queue</h2>
${queue ? queueTable(queue) : html`<p class="panel empty">The store cannot be reached.</p>`}`,
  );
}

function charts(minutes: readonly Tally[]): Html[] {
  return [
    barChart(
      minutes.map(({ count }) => count),
      'rate',
      (value) => `${number(value)} posts`,
    ),
    barChart(
      minutes.map(({ errors }) => errors),
      'errors',
      (value) => `${number(value)} errors`,
    ),
    barChart(
      minutes.map((tally) => tally.percentile(0.95) ?? 0),
      'latency',
      milliseconds,
    ),
  ];
}

function card(name: string, figure: string, note: string, chart: HtmlContent): Html {
  return html`<section class="panel card"><h2>${name}</h2><p><strong>${figure}</strong> ${note}</p>${chart}</section>`;
}

function queueTable(readings: readonly QueueReading[]): Html {
  const rows = [...new Set(readings.map(({ target }) => target))].map((target) => {
    const own = readings.filter((reading) => reading.target === target);
    const counts = own.map(({ state, count }) =>
      count === 0
        ? '0'
        : html`<a class="badge" data-state="${state}" href="/deliveries?${String(new URLSearchParams({ state, target }))}">${number(count)} ${state}</a>`,
    );
    const oldest = own.find(({ state, count }) => state === 'pending' && count > 0)?.oldestSeconds;
    return [html`<strong>${target}</strong>`, ...counts, age(oldest)];
  });
  return table('Queue', ['Target', 'Pending', 'Failed', 'Uncertain', 'Oldest pending'], rows);
}
