import {
  type Context,
  context,
  isSpanContextValid,
  propagation,
  ROOT_CONTEXT,
  type Span,
  SpanKind,
  SpanStatusCode,
  trace,
} from '@opentelemetry/api';
import { SinkError, systemCode } from '../result/errors.ts';
import type { Attributes, SpanOptions, Tracer } from './tracing.ts';

const KINDS = { server: SpanKind.SERVER, client: SpanKind.CLIENT, consumer: SpanKind.CONSUMER };

export const otelTracer: Tracer = {
  isOn: true,
  span<Outcome>(name: string, work: () => Outcome, { kind, attributes, parent, link }: SpanOptions = {}): Outcome {
    const base = link ? ROOT_CONTEXT : parentContext(parent);
    const linked = link && trace.getSpanContext(remoteContext(link));
    const options = { kind: kind && KINDS[kind], attributes, links: linked && [{ context: linked }] };
    return trace.getTracer('formsink').startActiveSpan(name, options, base, (span) => {
      try {
        const outcome = work();
        if (outcome instanceof Promise)
          outcome.then(
            () => span.end(),
            (error: unknown) => endInError(span, error),
          );
        else span.end();
        return outcome;
      } catch (error) {
        endInError(span, error);
        throw error;
      }
    });
  },
  annotate: (attributes) => annotate(trace.getActiveSpan(), attributes),
  carrier(): Record<string, string> {
    const headers = {};
    propagation.inject(context.active(), headers);
    return headers;
  },
  traceId(): string | undefined {
    const current = trace.getActiveSpan()?.spanContext();
    return current && isSpanContextValid(current) ? current.traceId : undefined;
  },
};

// A host application's own span has continued the caller's trace already.
function parentContext(headers: object | undefined): Context {
  return headers && !trace.getActiveSpan() ? remoteContext(headers) : context.active();
}

// Baggage is text of the visitor's choosing, which must not travel on to a target.
function remoteContext(headers: object): Context {
  return propagation.deleteBaggage(propagation.extract(ROOT_CONTEXT, headers));
}

function annotate(span: Span | undefined, attributes: Attributes): void {
  span?.setAttributes(attributes);
  if (attributes['error.type'] !== undefined) span?.setStatus({ code: SpanStatusCode.ERROR });
}

// Only the code: a message may quote a value.
function endInError(span: Span, error: unknown): void {
  annotate(span, { 'error.type': error instanceof SinkError ? error.code : systemCode(error) });
  span.end();
}
