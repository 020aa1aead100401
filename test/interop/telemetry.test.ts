import { spawnSync } from 'node:child_process';
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { parse } from 'yaml';
import { startServed } from '../support/admin.ts';
import { eventually, ROOT, run } from '../support/cli.ts';
import { sendStep } from '../support/flows.ts';
import { describeWith } from '../support/programs.ts';
import { writeFolder } from '../support/project.ts';
import { startTarget } from '../support/target.ts';

const TRACE = '4bf92f3577b34da6a3ce929d0e0e4736';
const CALLER = { traceparent: `00-${TRACE}-00f067aa0ba902b7-01`, baggage: 'a=PRIVATE' };
const attributesOf = ({ attributes }) =>
  Object.fromEntries(attributes.map(({ key, value }) => [key, Object.values(value)[0]]));

/** Does the work against a served project, stops it, and gives what an OTLP receiver got by then. */
async function exported(work, env = { OTEL_EXPORTER_OTLP_PROTOCOL: 'http/json' }) {
  const receiver = await startTarget();
  const served = await startServed({ env: { OTEL_EXPORTER_OTLP_ENDPOINT: receiver.url, ...env } });
  await work(served);
  served.server.child.kill('SIGTERM');
  await served.server.exited;
  const signal = (name) =>
    receiver.requests.filter(({ url }) => url === `/v1/${name}`).map(({ body }) => JSON.parse(body));
  return {
    ...served,
    receiver,
    spans: () =>
      signal('traces').flatMap(({ resourceSpans }) =>
        resourceSpans.flatMap(({ scopeSpans }) => scopeSpans.flatMap(({ spans }) => spans)),
      ),
    metrics: () => signal('metrics').at(-1).resourceMetrics[0].scopeMetrics[0].metrics,
  };
}

test("a submission is one trace from the caller to the target, with none of the visitor's text", async () => {
  const { spans, target, server, receiver, metrics } = await exported(async ({ submit, server }) => {
    await submit('now', { id: 'PRIVATE', note: 'PRIVATE' }, CALLER);
    await server.post({ 'ddc.method': 'PRIVATE' }, { path: '/ddc?PRIVATE' });
  });
  const trace = spans().filter(({ traceId }) => traceId === TRACE);
  const named = (name) => trace.find((span) => span.name === name);
  const root = named('POST /forms/:name');
  expect([root.kind, root.parentSpanId]).toEqual([2, '00f067aa0ba902b7']);
  expect(attributesOf(root)).toMatchObject({
    'http.request.method': 'POST',
    'http.route': '/forms/:name',
    'http.response.status_code': 200,
    'formsink.form': 'now',
  });
  const stages = trace.filter(({ parentSpanId }) => parentSpanId === root.spanId).map(({ name }) => name);
  expect(stages.sort()).toEqual(['admit', 'build', 'deliver', 'extract', 'interpret', 'read', 'respond', 'validate']);
  expect([named('POST').kind, named('POST').parentSpanId]).toEqual([3, named('deliver').spanId]);
  expect(attributesOf(named('POST'))).toMatchObject({
    'server.address': '127.0.0.1',
    'url.full': `${target.url}/api/`,
    'http.response.status_code': 200,
  });
  expect([target.last.headers.traceparent, target.last.headers.baggage]).toEqual([
    `00-${TRACE}-${named('POST').spanId}-01`,
    undefined,
  ]);
  expect(
    spans()
      .filter(({ status }) => status.code === 2)
      .map(attributesOf),
  ).toEqual([{ 'error.type': 'bad_parameter' }]);
  expect(server.output).toContain(`"traceId":"${TRACE}"`);
  const counted = metrics()
    .find(({ name }) => name === 'formsink.submissions')
    .sum.dataPoints.map(attributesOf);
  expect(counted).toEqual([
    { form: 'now', target: 'shop', code: 'success' },
    { form: '', target: '', code: 'bad_parameter' },
  ]);
  expect(receiver.requests.map(({ body }) => body).join() + server.output).not.toContain('PRIVATE');
});

test('posts that are read in one turn each keep their own trace', async () => {
  const traces = ['1', '2', '3', '4'].map((digit) => digit.repeat(32));
  const { spans, target } = await exported(({ server }) =>
    server.together(
      traces.map((id) => ({
        path: '/forms/now',
        fields: { id, note: 'a' },
        headers: { traceparent: `00-${id}-00f067aa0ba902b7-01` },
      })),
    ),
  );
  expect(target.requests.map(({ url, headers }) => [url, headers.traceparent.split('-')[1]]).sort()).toEqual(
    traces.map((id) => [`/api/${id}?q=a`, id]),
  );
  for (const stage of ['build', 'extract', 'respond'])
    expect(
      spans()
        .flatMap(({ name, traceId }) => (name === stage ? traceId : []))
        .sort(),
    ).toEqual(traces);
});

test('a queued delivery is a trace of its own, linked to its submission', async () => {
  const { spans, target } = await exported(async ({ submit, target }) => {
    await submit('later', {}, CALLER);
    await eventually(() => target.requests.length).toBe(1);
  });
  const delivery = spans().find(({ name }) => name === 'delivery');
  expect(delivery.links).toMatchObject([
    { traceId: TRACE, spanId: spans().find(({ name }) => name === 'POST /forms/:name').spanId },
  ]);
  expect([delivery.traceId === TRACE, target.last.headers.traceparent]).toEqual([
    false,
    expect.stringContaining(delivery.traceId),
  ]);
});

test('the standard variables choose protocol, name and sampling', async () => {
  const { receiver } = await exported(({ submit }) => submit('now'), {
    OTEL_SERVICE_NAME: 'renamed',
    OTEL_TRACES_SAMPLER: 'always_off',
  });
  expect(receiver.requests).toMatchObject([
    {
      url: '/v1/metrics',
      headers: { 'content-type': 'application/x-protobuf' },
      body: expect.stringContaining('renamed'),
    },
  ]);
});

describeWith('promtool', 'Prometheus', (promtool) => {
  const RULES = join(ROOT, 'k8s/alerts.yaml');

  test('accepts the metrics, whose labels no visitor can add to', async () => {
    const files = { 'forms/flow.yaml': { fields: {}, steps: [sendStep('a'), sendStep('b')] } };
    const { submit, admin, server, target } = await startServed({ files });
    target.reply = ({ url }) => ({ status: url.startsWith('/later') || url === '/api/b' ? 503 : 200 });
    await submit('flow');
    await Promise.all([
      submit('now'),
      submit('later'),
      submit('later'),
      submit('made-up'),
      server.post({ 'ddc.method': 'made-up' }),
    ]);
    await eventually(async () => (await admin('/metrics')).text).toContain('outcome="deferred"');
    const { text } = await admin('/metrics');
    expect(spawnSync(promtool, ['check', 'metrics'], { input: text, encoding: 'utf8' })).toMatchObject({
      status: 0,
      stderr: '',
    });
    expect(text).toContain('formsink_submissions_total{form="later",target="later",code="queued"} 2\n');
    expect(text).toContain('formsink_queue_depth{target="later",state="pending"} 2\n');
    expect(text).toContain('formsink_flows_half_done{form="flow"} 1\n');
    expect(text).not.toContain('made-up');
    for (const name of new Set(readFileSync(RULES, 'utf8').match(/formsink_\w+/g)))
      expect(text).toContain(`# TYPE ${name} `);
  });

  test('fires each alert on its trouble, and none without', async () => {
    const { rules } = parse(readFileSync(RULES, 'utf8')).groups[0];
    const labels = [{ target: 'a' }, {}, { target: 'a' }, { target: 'a', state: 'uncertain' }, { form: 'a' }];
    const scenario = (troubled) => ({
      interval: '1m',
      input_series: Object.entries({
        'formsink_submissions_total{target="a",code="success"}': '0+90x20',
        [`formsink_submissions_total{target="a",code="${troubled ? 'target_timeout' : 'validation_failed'}"}`]:
          '0+10x20',
        'formsink_flows_half_done{form="a"}': `${Number(troubled)}+0x20`,
        formsink_store_up: `${Number(!troubled)}+0x20`,
        'formsink_queue_oldest_age_seconds{target="a"}': `${troubled ? 2000 : 5}+0x20`,
        [`formsink_queue_depth{target="a",state="${troubled ? 'uncertain' : 'pending'}"}`]: '1+0x20',
      }).map(([series, values]) => ({ series, values })),
      alert_rule_test: rules.map((rule, index) => ({
        eval_time: '15m',
        alertname: rule.alert,
        exp_alerts: troubled
          ? [{ exp_labels: { ...rule.labels, ...labels[index] }, exp_annotations: rule.annotations }]
          : [],
      })),
    });
    const cwd = writeFolder({ 'test.yaml': { rule_files: [RULES], tests: [scenario(true), scenario(false)] } });
    expect(await run(promtool, ['test', 'rules', 'test.yaml'], { cwd })).toMatchObject({
      code: 0,
      stdout: expect.stringContaining('SUCCESS'),
    });
  });
});

test('an empty variable is an unset one', async () => {
  const receiver = await startTarget();
  const env = {
    OTEL_EXPORTER_OTLP_TRACES_ENDPOINT: `${receiver.url}/v1/traces`,
    OTEL_EXPORTER_OTLP_METRICS_ENDPOINT: '',
    OTEL_EXPORTER_OTLP_ENDPOINT: ' ',
    OTEL_METRICS_EXPORTER: '',
    OTEL_TRACES_EXPORTER: '',
  };
  // It records nothing, so nothing is sent, wherever the exporters point.
  const script = `await (await import('./dist/shared/base/telemetry/start.js')).startTelemetry();
    console.log(process.env.OTEL_METRICS_EXPORTER, process.env.OTEL_TRACES_EXPORTER);
    process.exit();`;
  const { stdout } = await run(process.execPath, ['--input-type=module', '-e', script], { cwd: ROOT, env });
  expect(stdout).toBe('none undefined\n');
});
