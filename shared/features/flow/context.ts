import type { Visitor } from '#shared/io/identity/visitor.ts';
import type { Databases } from '#shared/io/sql/databases.ts';
import type { BuildNeeds } from '#shared/sending/build/build.ts';
import type { OptionNeeds } from '../options/listed-options.ts';
import type { Dispatcher } from '../request/dispatcher.ts';
import type { Flow } from './flow.ts';
import type { Journal } from './journal.ts';

export interface FlowNeeds extends OptionNeeds, BuildNeeds {
  readonly forms: ReadonlyMap<string, Flow>;
  readonly databases: Pick<Databases, 'timeoutOf'>;
}

/** What all the steps of one run share. */
export interface FlowContext {
  readonly needs: FlowNeeds;
  readonly visitor: Visitor;
  readonly language: string;
  readonly dispatcher: Dispatcher;
  readonly journal: Journal;
  /** For the author's tools: is told what a step's result leaves out. */
  readonly onDiagnosis?: (diagnosis: string) => void;
}
