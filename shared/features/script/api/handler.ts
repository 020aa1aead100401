import type { Logger } from 'pino';
import * as z from 'zod';
import type { Keyring } from '#shared/base/secret/keyring.ts';
import type { Limits } from '#shared/base/settings/limits.ts';
import type { Visitor } from '#shared/io/identity/visitor.ts';
import type { Store } from '#shared/io/store/store.ts';
import type { Sender } from '#shared/io/target/request.ts';
import type { AdmitNeeds } from '#shared/sending/admit/admit.ts';
import type { Scope } from '../../form/scope.ts';
import type { Dispatcher } from '../../request/dispatcher.ts';
import type { ProjectScripts } from '../project-scripts.ts';

/** A call of the API that is wrong. The script gets it as an exception, and its message holds no visitor's text. */
export class ApiError extends Error {}

export interface ScriptNeeds extends AdmitNeeds {
  readonly scripts: ProjectScripts;
  readonly outbound: Sender;
  readonly store: Store;
  readonly keyring: Keyring;
  readonly limits: Limits;
  /** Where a script may send a browser. */
  readonly origins: readonly string[];
  readonly log: Logger;
}

/** Where a script is used. */
export interface ScriptContext {
  readonly needs: ScriptNeeds;
  readonly visitor: Visitor;
  readonly language?: string;
  /** The form's values, where there is a post. */
  readonly scope?: Scope;
  /** Only a flow's step may write to a target, since only there a repeat is kept from doubling it. */
  readonly step?: { readonly callName: string; readonly dispatcher: Dispatcher; keyFor(callName: string): string };
}

/** What one run has done so far. */
export interface RunState extends ScriptContext {
  scope?: Scope;
  /** What `setValue` has set. */
  readonly values: Map<string, string>;
  /** The references that it has asked for. */
  readonly namesRead: Set<string>;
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
