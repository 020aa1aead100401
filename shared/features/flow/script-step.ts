import { MAY_HAVE_ARRIVED, SinkError } from '#shared/base/result/errors.ts';
import { errorResult } from '#shared/base/result/result.ts';
import { LEASE_MARGIN } from '#shared/sending/delivery/attempt.ts';
import type { Scope } from '../form/scope.ts';
import type { ScriptUse } from '../form/script-use.ts';
import { parametersOf } from '../script/form-scripts.ts';
import { newRun, runScript } from '../script/run-script.ts';
import type { FlowContext } from './context.ts';
import type { PreparedCall } from './send-step.ts';

/** Whether a script writes is known only afterwards, so the journal treats each run as a write that is not repeated. */
export function prepareScript(
  use: ScriptUse,
  scope: Scope,
  callName: string,
  { needs, visitor, language, dispatcher, journal }: FlowContext,
): PreparedCall {
  const parameters = parametersOf(use, scope);
  const run = newRun({
    needs,
    visitor,
    language,
    scope,
    step: { callName, dispatcher, keyFor: (name) => journal.keyFor(name) },
  });
  const { timeout } = needs.scripts.settings.limits;
  return {
    write: { lease: 2 * timeout + LEASE_MARGIN, repeatable: false },
    async make() {
      try {
        const rows = await runScript(use.script, parameters, run);
        // A script that swallows the exception does not make the outcome known.
        if (run.unanswered)
          throw new SinkError('target_timeout', `A write of the script got no clear answer. ${MAY_HAVE_ARRIVED}`);
        return {
          status: 'done',
          answers: [{ rows, count: rows.length }],
          values: [...run.values],
          harmless: run.writes === 0,
          namesRead: [...run.namesRead],
        };
      } catch (error) {
        if (!(error instanceof SinkError) || (run.writes === 0 && !run.unanswered)) throw error;
        return {
          status: 'uncertain',
          answers: [],
          result: errorResult(new SinkError('partial_failure', `${error.message} The script had begun to write.`)),
        };
      }
    },
  };
}
