import { MAY_HAVE_ARRIVED, SinkError, validationFailed } from '#shared/base/result/errors.ts';
import { asSinkError, errorResult } from '#shared/base/result/result.ts';
import { describeFailure } from '#shared/base/telemetry/log.ts';
import { tracer } from '#shared/base/telemetry/tracing.ts';
import { TransportError } from '#shared/io/target/request.ts';
import { translate } from '../form/describe.ts';
import type { Scope } from '../form/scope.ts';
import type { Deed } from './call-outcome.ts';
import type { FlowContext } from './context.ts';
import { read } from './read-step.ts';
import type { Action, Step } from './schema.ts';
import { prepareScript } from './script-step.ts';
import { type Call, prepareSend } from './send-step.ts';
import { prepareSql } from './sql-step.ts';

/** One call of a step. It has several scopes where a batch or a transaction holds several rows. */
export interface Unit {
  readonly name: string;
  readonly action: Action & Pick<Step, 'batch' | 'ifNone' | 'onError'>;
  readonly scopes: readonly [Scope, ...Scope[]];
}

/** Makes the call, unless the journal says that an earlier request has. It never throws. */
export async function perform(unit: Unit, context: FlowContext): Promise<Deed> {
  const { journal } = context;
  const earlier = journal.recall(unit.name);
  if (typeof earlier === 'object') return earlier;
  const deed = await tracer.span('step', () => attempt(unit, earlier === 'started', context), {
    attributes: { 'formsink.step': unit.name },
  });
  // Where the flow went on or back because of a failure, a repeat must meet the same failure.
  const stops = unit.action.onError === 'stop';
  if (deed.status === 'uncertain' && unit.action.onError !== 'continue') return deed;
  await journal.note(unit.name, deed.status === 'failed' && stops ? undefined : deed);
  return deed;
}

export function failure(
  error: unknown,
  unit: string,
  { runtime }: FlowContext,
  status: Deed['status'] = 'failed',
): Deed {
  const known = asSinkError(error);
  const cause = error instanceof SinkError ? { reason: error.details.reason } : { failure: describeFailure(error) };
  if (cause.reason ?? cause.failure) runtime.log.warn({ step: unit, code: known.code, ...cause }, 'step failed');
  return { status, answers: [], result: errorResult(known) };
}

export function noRowsError({ ifNone }: Pick<Step, 'ifNone'>, scope: Scope, language: string): SinkError | undefined {
  if (ifNone === undefined) return undefined;
  const message = translate(scope.form, ifNone.message, language);
  return validationFailed([{ field: scope.fieldOf(ifNone.field) ?? ifNone.field, code: 'notFound', message }]);
}

async function attempt(unit: Unit, interrupted: boolean, context: FlowContext): Promise<Deed> {
  const unknown = (): Deed =>
    failure(
      new SinkError('target_timeout', `An earlier try at this step got no answer. ${MAY_HAVE_ARRIVED}`),
      unit.name,
      context,
      'uncertain',
    );
  let begun = false;
  try {
    const { write, make } = await prepare(unit, context);
    if (interrupted && !write?.repeatable) return unknown();
    if (write) await context.journal.start(unit.name, write.lease);
    begun = write !== undefined;
    const deed = await make();
    return interrupted && deed.status === 'failed' ? { ...deed, status: 'uncertain' } : deed;
  } catch (error) {
    if (interrupted) return unknown();
    const mayHaveActed =
      begun && (error instanceof TransportError ? error.maybeReceived : !(error instanceof SinkError));
    return failure(error, unit.name, context, mayHaveActed ? 'uncertain' : 'failed');
  }
}

async function prepare({ name: unit, action, scopes }: Unit, context: FlowContext): Promise<Call> {
  const ifNone = (scope: Scope): SinkError | undefined => noRowsError(action, scope, context.language);
  if (action.send) return prepareSend(action.send, scopes, { unit, batch: action.batch }, context);
  if (action.script) return prepareScript(action.script, scopes[0], unit, context);
  if (action.sql) return prepareSql(action.sql, scopes, { unit, ifNone }, context);
  const answers = action.read ? [await read(action.read, scopes[0], context)] : [];
  const refusal = answers[0]?.count === 0 && ifNone(scopes[0]);
  if (refusal) throw refusal;
  return { make: async () => ({ status: 'done', answers }) };
}
