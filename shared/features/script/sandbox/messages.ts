import type { MessagePort } from 'node:worker_threads';

export interface Script {
  readonly name: string;
  readonly source: string;
}

/** By name. */
export type Scripts = ReadonlyMap<string, Script>;

export interface Job extends Script {
  /** Without them it is only compiled. */
  readonly parameters?: Readonly<Record<string, readonly string[]>>;
}

export interface Fault {
  readonly script: string;
  readonly line?: number;
  readonly type: string;
  readonly message: string;
}

/** `spent` says that the engine may be in disorder, so that its thread must not be used again. */
export type Ending = { readonly output: string } | { readonly fault: Fault; readonly spent?: boolean };

export type FromThread =
  { readonly ready: true } | { readonly script: string; readonly call: string } | { readonly ending: Ending };

/** The answer to a script's call. `waited` says that the time was not the script's own. */
export type HostReply = { readonly waited?: boolean } & (
  | { readonly value?: unknown }
  | { readonly error: string }
  | { readonly run: Job }
);

export interface ThreadSetup {
  readonly memory: number;
  readonly time: number;
  /** Replies come here, and `signal` is set after each. */
  readonly replies: MessagePort;
  readonly signal: Int32Array;
}
