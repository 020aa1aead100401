import type { Visitor } from '#shared/io/target/request.ts';
import type { Runtime } from '#shared/project/runtime.ts';
import type { Effects } from '../request/dispatcher.ts';
import type { Journal } from './journal.ts';

/** What all the steps of one run share. */
export interface FlowContext {
  readonly runtime: Runtime;
  readonly visitor: Visitor;
  readonly language: string;
  readonly effects: Effects;
  readonly journal: Journal;
}
