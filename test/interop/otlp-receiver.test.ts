import { MockOtlpServer, normalizeMetrics, normalizeTrace } from '@elastic/mockotlpserver';
import { expect, onTestFinished, test } from 'vitest';
import { startServed } from '../support/admin.ts';
import { eventually } from '../support/cli.ts';
import { freePort } from '../support/system.mjs';

// Elastic's receiver decodes by the protocol's own schemas, so it judges the binary encodings that ours cannot.
test.each([
  ['http/protobuf', 'http'],
  ['grpc', 'grpc'],
])('a receiver that we did not write takes traces and metrics by %s', async (protocol, service) => {
  const [spans, metrics] = [[], []];
  const port = await freePort();
  const receiver = new MockOtlpServer({
    logLevel: 'error',
    services: [service],
    [`${service}Hostname`]: '127.0.0.1',
    [`${service}Port`]: port,
    onTrace: (trace) =>
      spans.push(
        ...normalizeTrace(trace).resourceSpans.flatMap((each) => each.scopeSpans.flatMap((scope) => scope.spans)),
      ),
    onMetrics: (data) =>
      metrics.push(
        ...normalizeMetrics(data).resourceMetrics.flatMap((each) =>
          each.scopeMetrics.flatMap((scope) => scope.metrics),
        ),
      ),
  });
  await receiver.start();
  onTestFinished(() => receiver.close());
  const env = {
    OTEL_EXPORTER_OTLP_ENDPOINT: `http://127.0.0.1:${port}`,
    OTEL_EXPORTER_OTLP_PROTOCOL: protocol,
    OTEL_BSP_SCHEDULE_DELAY: '100',
    OTEL_METRIC_EXPORT_INTERVAL: '500',
    OTEL_METRIC_EXPORT_TIMEOUT: '500',
  };
  const { submit } = await startServed({ env });
  const traceId = '0af7651916cd43dd8448eb211c80319c';
  await submit('now', { note: 'private words' }, { traceparent: `00-${traceId}-b7ad6b7169203331-01` });

  await eventually(() => spans.filter((span) => span.traceId === traceId).map(({ name }) => name)).toEqual(
    expect.arrayContaining(['POST /forms/:name', 'read', 'build', 'deliver', 'POST', 'respond']),
  );
  await eventually(() => metrics.findLast(({ name }) => name === 'formsink.submissions')?.sum.dataPoints).toMatchObject(
    [{ attributes: { form: 'now', target: 'shop', code: 'success' }, asDouble: 1 }],
  );
  expect(JSON.stringify([spans, metrics])).not.toMatch(/private/i);
});
