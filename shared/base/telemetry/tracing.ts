import type { IncomingHttpHeaders } from 'node:http';

export type Attributes = Readonly<Record<string, string | number | undefined>>;

export interface SpanOptions {
  readonly kind?: 'server' | 'client' | 'consumer';
  readonly attributes?: Attributes;
  /** The headers of the request whose trace this span continues. */
  readonly parent?: IncomingHttpHeaders;
  /** What `carrier` gave in the trace that this span follows from. */
  readonly link?: Readonly<Record<string, string>>;
}

export interface Tracer {
  /** While it is not, a caller can spare itself the attributes. */
  readonly isOn: boolean;
  /** If `work` returns a promise, the span lasts until that settles. */
  span<Outcome>(name: string, work: () => Outcome, options?: SpanOptions): Outcome;
  /** Adds to the current span. `error.type` marks it as failed. Never give it a visitor's text. */
  annotate(attributes: Attributes): void;
  /** The headers that continue the current trace. */
  carrier(): Readonly<Record<string, string>>;
  /** For a log line. */
  traceId(): string | undefined;
}

/** Does nothing until OpenTelemetry is loaded, which is process-wide too. */
export const tracer: Tracer = {
  isOn: false,
  span: (_name, work) => work(),
  annotate: () => undefined,
  carrier: () => ({}),
  traceId: () => undefined,
};

export function installTracer(active: Tracer): void {
  Object.assign(tracer, active);
}
