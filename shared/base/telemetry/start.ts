import { setTimeout as sleep } from 'node:timers/promises';
import type { QueueReader, Recorder } from './instruments.ts';
import { installTracer } from './tracing.ts';

const EXPORT_SETTING = /^OTEL_(EXPORTER_OTLP_(TRACES_|METRICS_)?ENDPOINT|(TRACES|METRICS)_EXPORTER)$/;
const FLUSH_PATIENCE = 5000;

export interface Telemetry {
  /** Starts exporting formsink's metrics. */
  recorder(readQueue: QueueReader): Recorder;
  flush(): Promise<void>;
}

/** Starts OpenTelemetry if the environment names somewhere to export to. Otherwise none of it is loaded. */
export async function startTelemetry(): Promise<Telemetry | undefined> {
  const { env } = process;
  // OpenTelemetry's specification has an empty variable count as unset. Compose and Helm leave many.
  for (const [name, value] of Object.entries(env)) if (name.startsWith('OTEL_') && !value?.trim()) delete env[name];
  const exportsSomewhere = Object.entries(env).some(([name, value]) => EXPORT_SETTING.test(name) && value !== 'none');
  if (!exportsSomewhere || env.OTEL_SDK_DISABLED?.toLowerCase() === 'true') return undefined;
  // An endpoint for one signal must not send the other to the default address.
  if (!env.OTEL_EXPORTER_OTLP_ENDPOINT) {
    if (env.OTEL_EXPORTER_OTLP_TRACES_ENDPOINT === undefined) env.OTEL_TRACES_EXPORTER ??= 'none';
    if (env.OTEL_EXPORTER_OTLP_METRICS_ENDPOINT === undefined) env.OTEL_METRICS_EXPORTER ??= 'none';
  }
  const { NodeSDK } = await import('@opentelemetry/sdk-node');
  const { defaultResource, resourceFromAttributes } = await import('@opentelemetry/resources');
  const sdk = new NodeSDK({
    resource: defaultResource().merge(resourceFromAttributes({ 'service.name': 'formsink' })),
    logRecordProcessors: [],
  });
  sdk.start();
  // A collector that is down must not hold up the exit.
  return {
    recorder: await joinTelemetry(),
    flush: () => Promise.race([sdk.shutdown().catch(() => undefined), sleep(FLUSH_PATIENCE)]),
  };
}

/** Whether the host application has set OpenTelemetry up. Its API registers under this name. */
export function hostHasTelemetry(): boolean {
  return Symbol.for('opentelemetry.js.api.1') in globalThis;
}

/** Traces and measures through whichever SDK is registered in the process. */
export async function joinTelemetry(): Promise<Telemetry['recorder']> {
  const [{ metrics }, { otelTracer }, { createRecorder }] = await Promise.all([
    import('@opentelemetry/api'),
    import('./otel-tracer.ts'),
    import('./instruments.ts'),
  ]);
  installTracer(otelTracer);
  return (readQueue) => createRecorder(metrics.getMeter('formsink'), readQueue);
}
