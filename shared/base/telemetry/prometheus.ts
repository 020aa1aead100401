import { PrometheusExporter, PrometheusSerializer } from '@opentelemetry/exporter-prometheus';
import { MeterProvider } from '@opentelemetry/sdk-metrics';
import { createRecorder, type QueueReader, type Recorder } from './instruments.ts';

export interface Scrapeable {
  readonly record: Recorder;
  /** In Prometheus's text format. */
  scrape(): Promise<string>;
}

/** Metrics of their own for the admin listener, so that they work whatever the OTEL_* variables say. */
export function createScrapeable(readQueue: QueueReader): Scrapeable {
  const reader = new PrometheusExporter({ preventServerStart: true });
  const meter = new MeterProvider({ readers: [reader] }).getMeter('formsink');
  const withoutTargetAndScopeInfo = [true, true] as const;
  const serializer = new PrometheusSerializer(undefined, false, undefined, ...withoutTargetAndScopeInfo);
  return {
    record: createRecorder(meter, readQueue, '.seconds'),
    scrape: async () => serializer.serialize((await reader.collect()).resourceMetrics),
  };
}
