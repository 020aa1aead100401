import type { Form } from '../form/form.ts';
import type { Step } from './step.ts';

/** A form with the steps that a post of it sets off. */
export interface Flow extends Form {
  readonly steps: readonly Step[];
  /** What it gives back: by name, a reference. */
  readonly results: Readonly<Record<string, string>>;
}
