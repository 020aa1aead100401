import type { Outcome } from '../delivery/dispatch.ts';
import { claimOf, digestOf, type GivenKey } from '../delivery/idempotency.ts';
import type { Scope } from '../form/scope.ts';
import type { Visitor } from '../outbound/request.ts';
import type { Runtime } from '../pipeline/runtime.ts';
import { realEffects } from './effects.ts';
import { Journal } from './journal.ts';
import { runFlow } from './run.ts';

/** Runs a form's steps. It throws a SinkError only if none has run. */
export async function submitFlow(
  scope: Scope,
  language: string,
  runtime: Runtime,
  visitor: Visitor,
  given?: GivenKey,
): Promise<Outcome> {
  const journal = given
    ? await Journal.open(
        runtime,
        claimOf(given, contentOf(scope), [...runtime.config.targets.values()], runtime, visitor),
      )
    : new Journal(runtime);
  if (!(journal instanceof Journal)) return { result: journal, keySpent: true };
  const { result, repeat } = await runFlow(scope, {
    runtime,
    visitor,
    language,
    journal,
    effects: realEffects(runtime, visitor),
  });
  await (repeat === 'replays' ? journal.finish(result) : repeat === 'resumes' ? journal.suspend() : journal.discard());
  // After a failure the key stays, so that sending the same entries again doubles nothing.
  return { result, keySpent: given !== undefined && result.status !== 'error' };
}

function contentOf(scope: Scope): unknown {
  const { name, rules } = scope.form;
  const valuesOf = (field: string): unknown =>
    scope.rowsOf(field)?.map(({ cells }) => Array.from(cells.values(), (values) => values.map(digestOf))) ??
    scope.entriesOf(field).map(digestOf);
  return ['flow', name, Array.from(rules.keys(), (field) => [field, valuesOf(field)])];
}
