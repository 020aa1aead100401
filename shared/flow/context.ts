import type { Visitor } from '../outbound/request.ts';
import type { Runtime } from '../pipeline/runtime.ts';
import type { Effects } from './effects.ts';
import type { Journal } from './journal.ts';

/** What all the steps of one run share. */
export interface FlowContext {
  readonly runtime: Runtime;
  readonly visitor: Visitor;
  readonly language: string;
  readonly effects: Effects;
  readonly journal: Journal;
}
