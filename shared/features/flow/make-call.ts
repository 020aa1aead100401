import { MAY_HAVE_ARRIVED, SinkError, validationFailed } from '#shared/base/result/errors.ts';
import { asSinkError, errorResult } from '#shared/base/result/result.ts';
import { describeFailure } from '#shared/base/telemetry/log.ts';
import { tracer } from '#shared/base/telemetry/tracing.ts';
import type { Answer } from '#shared/io/sql/engine.ts';
import { TransportError } from '#shared/io/target/request.ts';
import { asInProgress, mayBeInProgress } from '#shared/sending/delivery/in-progress.ts';
import { translate } from '../form/describe.ts';
import type { Output, Scope } from '../form/scope.ts';
import { rowOf } from '../form/scope.ts';
import type { Call } from './call-inputs.ts';
import { inputsOf } from './call-inputs.ts';
import type { CallOutcome } from './call-outcome.ts';
import type { FlowContext } from './context.ts';
import { isUndo } from './journal-content.ts';
import { read } from './read-step.ts';
import { prepareScript } from './script-step.ts';
import { type PreparedCall, prepareSend } from './send-step.ts';
import { prepareSql } from './sql-step.ts';
import type { Step } from './step.ts';

/** Makes the call, unless the journal says that an earlier request has. It never throws. */
export async function makeCall(call: Call, context: FlowContext): Promise<CallOutcome> {
  const { journal } = context;
  const earlier = journal.recall(call.name);
  if (typeof earlier === 'object') return earlier;
  const outcome = await tracer.span('step', () => attempt(call, earlier === 'started', context), {
    attributes: { 'formsink.step': call.name },
  });
  // Where the flow went on or back because of a failure, a repeat must meet the same failure.
  const stops = call.action.onError === 'stop';
  if (outcome.status === 'uncertain' && call.action.onError !== 'continue') return outcome;
  await journal.note(call.name, outcome.status === 'failed' && stops ? undefined : withInputs(call, outcome, context));
  return outcome;
}

function withInputs(call: Call, outcome: CallOutcome, context: FlowContext): CallOutcome {
  return context.journal.isKept && !isUndo(call.name)
    ? { ...outcome, inputs: inputsOf(call, outcome, context) }
    : outcome;
}

export function failedCall(
  error: unknown,
  callName: string,
  { needs, onDiagnosis }: FlowContext,
  status: CallOutcome['status'] = 'failed',
): CallOutcome {
  const known = asSinkError(error);
  if (known.details.diagnosis) onDiagnosis?.(known.details.diagnosis);
  const cause = error instanceof SinkError ? { reason: error.details.reason } : { failure: describeFailure(error) };
  if (cause.reason ?? cause.failure) needs.log.warn({ step: callName, code: known.code, ...cause }, 'step failed');
  return { status, answers: [], result: errorResult(known) };
}

export function noRowsError({ ifNone }: Pick<Step, 'ifNone'>, scope: Scope, language: string): SinkError | undefined {
  if (ifNone === undefined) return undefined;
  const message = translate(scope.form, ifNone.message, language);
  return validationFailed([{ field: scope.fieldOf(ifNone.field) ?? ifNone.field, code: 'notFound', message }]);
}

async function attempt(call: Call, interrupted: boolean, context: FlowContext): Promise<CallOutcome> {
  const unknown = (): CallOutcome =>
    failedCall(
      new SinkError('target_timeout', `An earlier try at this step got no answer. ${MAY_HAVE_ARRIVED}`),
      call.name,
      context,
      'uncertain',
    );
  const { journal } = context;
  let begun = false;
  try {
    const { write, make, findEarlier } = await prepare(call, context);
    if (interrupted && !write?.repeatable) return (await findEarlier?.()) ?? unknown();
    if (write && !write.isQueued)
      await journal.start(call.name, write.lease, withInputs(call, { status: 'done', answers: [] }, context).inputs);
    begun = write !== undefined;
    const outcome = await make((transaction, queued) =>
      journal.noteQueued(transaction, call.name, withInputs(call, queued, context)),
    );
    if (!(await journal.confirm(outcome.status === 'queued'))) return { ...outcome, status: 'uncertain' };
    if (interrupted && outcome.result && write?.target && mayBeInProgress(outcome.result, write.target))
      return { status: 'uncertain', answers: [], result: asInProgress(outcome.result) };
    return interrupted && outcome.status === 'failed' ? { ...outcome, status: 'uncertain' } : outcome;
  } catch (error) {
    const mayBeQueued = !(await journal.confirm(false));
    if (interrupted) return unknown();
    const mayHaveActed =
      begun && (mayBeQueued || (error instanceof TransportError ? error.maybeReceived : !(error instanceof SinkError)));
    return failedCall(error, call.name, context, mayHaveActed ? 'uncertain' : 'failed');
  }
}

async function prepare({ name: callName, action, scopes }: Call, context: FlowContext): Promise<PreparedCall> {
  const ifNone = (scope: Scope): SinkError | undefined => noRowsError(action, scope, context.language);
  if (action.send) return prepareSend(action.send, scopes, { callName, batch: action.batch }, context);
  if (action.script) return prepareScript(action.script, scopes[0], callName, context);
  if (action.sql) return prepareSql(action.sql, scopes, { callName, ifNone }, context);
  const answers = action.read ? [await read(action.read, scopes[0], context)] : [];
  const refusal = ifNone(scopes[0]);
  if (refusal && answers[0]?.count === 0) throw refusal;
  return { make: async () => ({ status: 'done', answers }) };
}

/** The call that takes a write back. `scopes` are those that the write was made with. */
export function undoCall(
  step: Step,
  { name, scopes }: Pick<Call, 'name' | 'scopes'>,
  { answers }: CallOutcome,
  onError: Step['onError'],
): Call {
  const withOutput = (scope: Scope, index: number): Scope =>
    scope.with(step.name, outputOf(answers[index] ?? { rows: [], count: 0 }));
  const [first, ...more] = scopes;
  return {
    name: `${name}/undo`,
    action: { ...step.undo, batch: step.batch, onError },
    scopes: [withOutput(first, 0), ...more.map((scope, index) => withOutput(scope, index + 1))],
  };
}

export function outputOf({ rows, count }: Answer): Output {
  return { rows: rows.map(rowOf), count };
}
