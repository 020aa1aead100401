import { checkEntries } from '../form/entries.ts';
import { Scope } from '../form/scope.ts';
import type { Call } from './call-inputs.ts';
import type { CallOutcome } from './call-outcome.ts';
import type { FlowContext } from './context.ts';
import type { Flow } from './flow.ts';
import { undoCall } from './make-call.ts';
import type { Step } from './step.ts';

/** A write of an earlier try, as the journal has it. */
export interface StandingWrite {
  readonly name: string;
  readonly outcome: CallOutcome;
}

/** The call that takes it back, with the values that the journal has kept. Undefined if there is none. */
export function undoOfWrite(
  { name, outcome }: StandingWrite,
  flow: Flow,
  { needs, visitor }: FlowContext,
): Call | undefined {
  const found = stepOf(name, flow, needs.forms);
  if (found?.step.undo === undefined) return undefined;
  const blank = new Scope(found.flow, checkEntries(found.flow, new Map()), visitor.user);
  const [first, ...more] = (outcome.inputs?.undo ?? []).map(({ values, place }) =>
    blank.withValues(values).withItem({ cells: new Map(), place }),
  );
  return first && undoCall(found.step, { name, scopes: [first, ...more] }, outcome, 'stop');
}

export function stepNameOf(callName: string): string {
  return callName.replace(/[[/].*/, '');
}

/** A call's name leads through the steps that fill in other forms, as in `other/line[2]`. */
function stepOf(
  name: string,
  outermost: Flow,
  forms: ReadonlyMap<string, Flow>,
): { flow: Flow; step: Step } | undefined {
  let flow: Flow | undefined = outermost;
  let found: { flow: Flow; step: Step } | undefined;
  for (const part of name.split('/')) {
    const step: Step | undefined = flow?.steps.find((each) => each.name === stepNameOf(part));
    found = flow && step && { flow, step };
    flow = forms.get(step?.form?.name ?? '');
  }
  return found;
}
