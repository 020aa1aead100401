import type { Result } from '#shared/base/result/result.ts';
import { tracer } from '#shared/base/telemetry/tracing.ts';
import { statusOf } from '../status.ts';
import type { Visit } from '../visit.ts';

/** What a post was for. */
export interface Subject {
  readonly form?: string;
  readonly target?: string;
  readonly method?: string;
}

// Only names from the configuration and codes of our own: never a message, which may quote a value.
export function logPost({ sink, id, cause, started }: Visit, subject: Subject, result: Result): void {
  const milliseconds = performance.now() - started;
  const { status, code, httpStatusCode, deliveryId } = result;

  tracer.annotate({
    'formsink.form': subject.form,
    'formsink.target': subject.target,
    'formsink.code': code ?? status,
  });
  sink.runtime.measurements.emit('measured', {
    kind: 'submission',
    form: subject.form ?? '',
    target: subject.target ?? '',
    code: code ?? status,
    seconds: milliseconds / 1000,
  });
  sink.runtime.log[levelOf(result)](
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

function levelOf(result: Result): 'error' | 'warn' | 'info' {
  if (result.code === 'internal_error') return 'error';
  return statusOf(result) >= 500 || result.code === 'partial_failure' ? 'warn' : 'info';
}
