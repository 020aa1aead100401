import { tracer } from '#shared/base/telemetry/tracing.ts';
import type { KeyClaim } from '#shared/io/store/keys.ts';
import type { Visitor } from '#shared/io/target/request.ts';
import type { Runtime } from '#shared/project/runtime.ts';
import { admit } from '#shared/sending/admit/admit.ts';
import type { Outcome } from '#shared/sending/delivery/dispatch.ts';
import { claimOf, digestOf, finishedResult, type GivenKey } from '#shared/sending/delivery/idempotency.ts';
import { submit } from '#shared/sending/delivery/submit.ts';
import { Journal } from '../flow/journal.ts';
import { runFlow } from '../flow/run.ts';
import type { Scope } from '../form/scope.ts';
import { realEffects } from '../request/dispatcher.ts';
import { requireTarget, submissionIn } from '../request/submission.ts';
import { applyScripts } from '../script/form-scripts.ts';

/** Runs a form's scripts, and then its call or its steps. It throws a SinkError only if nothing was sent. */
export async function submitForm(
  entered: Scope,
  language: string,
  runtime: Runtime,
  visitor: Visitor,
  given?: GivenKey,
): Promise<Outcome> {
  const { config } = runtime;
  const { request } = entered.form;
  const key = given && { content: contentOf(entered), ...given };
  const claim = (): KeyClaim | undefined =>
    key &&
    claimOf(key, request ? [requireTarget(request.target, config)] : [...config.targets.values()], runtime, visitor);
  const scope = await applyScripts(entered, { runtime, visitor, language }).catch(async (error: unknown) => {
    // A validator may refuse a repeat for the very reason that the first post went through.
    const own = claim();
    const result = own && (await finishedResult(own, runtime).catch(() => undefined));
    if (result === undefined) throw error;
    return { result, keySpent: true };
  });
  if ('result' in scope) return scope;
  if (request === undefined) return submitFlow(scope, language, runtime, visitor, claim());
  return submit(
    tracer.span('admit', () => admit(submissionIn(scope, request, config, language), config)),
    runtime,
    visitor,
    key,
  );
}

async function submitFlow(
  scope: Scope,
  language: string,
  runtime: Runtime,
  visitor: Visitor,
  claim?: KeyClaim,
): Promise<Outcome> {
  const journal = claim ? await Journal.open(runtime, claim) : new Journal(runtime);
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
  return { result, keySpent: claim !== undefined && result.status !== 'error' };
}

// Rows count by their order, since a page that is shown again may number them anew.
function contentOf(scope: Scope): unknown {
  const values = scope
    .fieldNames()
    .map((field) => [field.replace(/\[\d+\]/, '[]'), scope.entriesOf(field).map(digestOf)]);
  return ['form', scope.form.name, values];
}
