import * as z from 'zod';
import type { Visitor } from '#shared/io/target/request.ts';
import type { Runtime } from '#shared/project/runtime.ts';
import type { Scope } from '../../form/scope.ts';
import type { Effects } from '../../request/dispatcher.ts';

/** A call of the API that is wrong. The script gets it as an exception, and its message holds no visitor's text. */
export class ApiError extends Error {}

/** Where a script is used. */
export interface Occasion {
  readonly runtime: Runtime;
  readonly visitor: Visitor;
  readonly language?: string;
  /** The form's values, where there is a post. */
  readonly scope?: Scope;
  /** Only a flow's step may write to a target, since only there a repeat is kept from doubling it. */
  readonly step?: { readonly unit: string; readonly effects: Effects; keyFor(unit: string): string };
}

/** What one run has done so far. */
export interface RunState extends Occasion {
  scope?: Scope;
  /** What `setValue` has set. */
  readonly values: Map<string, string>;
  /** Writes to a target or the registry that were made, or may have been. */
  writes: number;
  /** Whether a write to a target is without an answer. */
  unanswered: boolean;
}

export type Handler = (values: unknown, run: RunState, script: string) => unknown;

export const scalar = z.union([z.string(), z.number(), z.boolean()]).transform(String);

/** A function of the API, whose arguments come from the sandbox and are checked first. */
export function handler<Values>(
  schema: z.ZodType<Values>,
  handle: (values: Values, run: RunState, script: string) => unknown,
): Handler {
  return (values, run, script) => {
    const { data, error } = schema.safeParse(values);
    if (error)
      throw new ApiError(`Argument ${Number(error.issues[0]?.path[0] ?? 0) + 1} is missing, or of the wrong type.`);
    return handle(data, run, script);
  };
}
