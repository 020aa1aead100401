import { type QuickJSContext, type QuickJSHandle, type QuickJSWASMModule, Scope } from 'quickjs-emscripten-core';
import { installGlobals } from './globals.ts';
import type { Ending, Fault, HostReply, Job } from './messages.ts';

const STACK_BYTES = 256 * 1024;
const LONGEST_MESSAGE = 500;

export interface Surroundings {
  readonly engine: QuickJSWASMModule;
  /** Blocks until the host has answered. */
  ask(script: string, call: string): HostReply;
  isOverdue(): boolean;
}

/** Each run has a runtime of its own, so that no variable or changed prototype outlives it. */
export function evaluate(job: Job, surroundings: Surroundings): Ending {
  return Scope.withScope((scope) => {
    let inner: Ending | undefined;
    const runtime = scope.manage(surroundings.engine.newRuntime());
    runtime.setMaxStackSize(STACK_BYTES);
    runtime.setInterruptHandler(() => inner !== undefined || surroundings.isOverdue());
    const context = scope.manage(runtime.newContext());
    const host = scope.manage(
      context.newFunction('host', (call) => {
        let reply: HostReply = inner
          ? { error: 'The run has ended.' }
          : surroundings.ask(job.name, context.getString(call));
        if ('run' in reply) {
          const ending = evaluate(reply.run, surroundings);
          // The inner script's fault is the run's, with its own file and line.
          if ('fault' in ending) inner = ending;
          reply = 'fault' in ending ? { error: 'The other script failed.' } : { value: JSON.parse(ending.output) };
        }
        return context.newString(JSON.stringify(reply));
      }),
    );
    const ending = runIn(context, scope, job, host);
    return inner ?? ending;
  });
}

function runIn(context: QuickJSContext, scope: Scope, { name, source, parameters }: Job, host: QuickJSHandle): Ending {
  const steps: ((results: readonly QuickJSHandle[]) => ReturnType<QuickJSContext['evalCode']>)[] =
    parameters === undefined
      ? [() => context.evalCode(source, `${name}.js`, { type: 'global', compileOnly: true })]
      : [
          () => context.evalCode(`(${installGlobals})`, 'formsink', { type: 'global' }),
          ([install = context.undefined]) =>
            context.callFunction(
              install,
              context.undefined,
              host,
              scope.manage(context.newString(JSON.stringify(parameters))),
            ),
          () => context.evalCode(source, `${name}.js`, { type: 'global' }),
          () =>
            context.evalCode("typeof callService === 'function' ? callService : null", 'formsink', { type: 'global' }),
          ([, run = context.undefined, , entry = context.undefined]) =>
            context.callFunction(run, context.undefined, entry),
        ];
  const results: QuickJSHandle[] = [];
  for (const step of steps) {
    const result = step(results);
    if (result.error) return failure(name, context.dump(scope.manage(result.error)));
    results.push(scope.manage(result.value));
  }
  const output = results.at(-1);
  return { output: parameters && output && context.typeof(output) === 'string' ? context.getString(output) : '[]' };
}

function failure(script: string, thrown: unknown): Ending {
  const member = (key: string): string =>
    typeof thrown === 'object' && thrown !== null ? String(Reflect.get(thrown, key) ?? '') : '';
  const line = member('stack').split(`${script}.js:`)[1]?.match(/^\d+/)?.[0];
  // With no memory left for an error, the engine throws null.
  const isBare = thrown === null || thrown === '';
  const fault: Fault = {
    script,
    line: line === undefined ? undefined : Number(line),
    type: isBare
      ? 'InternalError'
      : (/^(Api|Eval|Internal|Range|Reference|Syntax|Type|URI)Error$/.exec(member('name'))?.[0] ?? 'Error'),
    message: (isBare ? 'out of memory' : member('message') || String(thrown)).slice(0, LONGEST_MESSAGE),
  };
  return { fault, spent: fault.type === 'InternalError' };
}
