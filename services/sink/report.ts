import type { Result } from '#shared/base/result/result.ts';
import { tracer } from '#shared/base/telemetry/tracing.ts';
import { statusOf } from './status.ts';
import type { Visit } from './visit.ts';

/** What a post was for. */
export interface Subject {
  readonly form?: string;
  readonly target?: string;
  readonly method?: string;
}

// Only names from the configuration and codes of our own: never a message, which may quote a value.
export function report(
  { sink, id, subject, cause }: Visit & { readonly subject: Subject },
  result: Result,
  milliseconds: number,
): void {
  const { status, code, httpStatusCode, deliveryId } = result;
  const level =
    code === 'internal_error' ? 'error' : statusOf(result) >= 500 || code === 'partial_failure' ? 'warn' : 'info';

  tracer.annotate({
    'formsink.form': subject.form,
    'formsink.target': subject.target,
    'formsink.code': code ?? status,
  });
  sink.runtime.events.emit('measured', {
    kind: 'submission',
    form: subject.form ?? '',
    target: subject.target ?? '',
    code: code ?? status,
    seconds: milliseconds / 1000,
  });
  sink.runtime.log[level](
    {
      requestId: id,
      traceId: tracer.traceId(),
      ...subject,
      status,
      code,
      httpStatusCode,
      deliveryId,
      steps: result.steps?.map(({ name, status }) => `${name} ${status}`),
      ...cause,
      ms: Math.round(milliseconds),
    },
    'submission',
  );
}
