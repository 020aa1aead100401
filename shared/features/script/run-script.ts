import * as z from 'zod';
import { SinkError } from '#shared/base/result/errors.ts';
import { tracer } from '#shared/base/telemetry/tracing.ts';
import type { AttributeValue, Item } from '#shared/content/profile/provider.ts';
import type { RunState, ScriptContext } from './api/handler.ts';
import { ScriptHost } from './host.ts';
import type { Fault, Job } from './sandbox/messages.ts';

const LIMITS: Readonly<Record<string, string>> = {
  interrupted: 'It computed for too long (scripts.limits.time).',
  'timed out': 'It took too long (scripts.limits.timeout).',
  'out of memory': 'It used too much memory (scripts.limits.memory).',
};
const map = z.record(z.string(), z.unknown());
const outputSchema = z.union([z.array(map), map.transform((row) => [row])]);

export function newRun(context: ScriptContext): RunState {
  // The spread stands last: see bind in admit.ts.
  return { values: new Map(), namesRead: new Set(), writes: 0, unanswered: false, ...context };
}

/** The maps that the script returns. It throws a SinkError. */
export function runScript(name: string, parameters: NonNullable<Job['parameters']>, run: RunState): Promise<Item[]> {
  const work = async (): Promise<Item[]> => {
    const { needs } = run;
    const host = new ScriptHost(run);
    const ending = await needs.scripts.run(
      { name, source: needs.scripts.sources.get(name)?.source ?? '', parameters },
      host.answer,
    );
    if (host.fatalError instanceof SinkError) throw host.fatalError;
    const refusal = (message: string): SinkError =>
      failed({ script: name, ...('fault' in ending && ending.fault), type: 'ApiError', message }, run);
    if (host.fatalError) throw refusal(host.fatalError.message);
    if ('fault' in ending) throw failed(ending.fault, run);
    const rows = outputSchema.safeParse(JSON.parse(ending.output)).data;
    if (rows === undefined) throw refusal('It must return a map, a list of maps, or nothing.');
    if (rows.length > needs.limits.rows) throw refusal('It returned more than limits.rows maps.');
    return rows.map((row) => Object.fromEntries(Object.entries(row).map(([key, value]) => [key, attributeOf(value)])));
  };
  return tracer.span('script', work, { attributes: { 'formsink.script': name } });
}

/** For a script that stands for one value: its `value`, its `output`, or its only member. */
export async function valueOfScript(
  name: string,
  parameters: NonNullable<Job['parameters']>,
  run: RunState,
): Promise<AttributeValue> {
  const [row = {}] = await runScript(name, parameters, run);
  const keys = Object.keys(row);
  const key = keys.length === 1 ? keys[0] : ['value', 'output'].find((each) => keys.includes(each));
  if (key === undefined && keys.length > 0)
    throw failed({ script: name, type: 'ApiError', message: 'It must return { value }.' }, run);
  return row[key ?? ''] ?? null;
}

/** Logs the fault, and gives what the visitor may see of it. */
function failed({ script, line, type, message }: Fault, { needs, visitor }: ScriptContext): SinkError {
  const place = `${script}.js${line === undefined ? '' : `:${line}`}`;
  // Other messages may quote a visitor's text, as `throw new Error(value)` and JSON.parse do.
  const isOurs = ['ApiError', 'InternalError', 'ReferenceError'].includes(type);
  const cause = (type === 'InternalError' && LIMITS[message]) || `${type}: ${message}`;
  needs.log.error(
    { file: `${script}.js`, line, error: isOurs ? cause : type, traceId: tracer.traceId() },
    'script failed',
  );
  return new SinkError(
    'script_failed',
    visitor.dryRun ? `${place}: ${cause}` : 'Something went wrong on our side.',
    visitor.dryRun ? {} : { reason: place },
  );
}

function attributeOf(value: unknown): AttributeValue {
  const textOf = (each: unknown): string => (typeof each === 'object' ? JSON.stringify(each) : String(each));
  if (value === null) return null;
  return Array.isArray(value) ? value.map(textOf) : textOf(value);
}
