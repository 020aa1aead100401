import type { Flow } from '../flow/flow.ts';
import type { RequestSettings } from '../request/schema.ts';
import type { NamedFormSettings } from './schema.ts';
/** A form's file, checked and compiled. */
export interface NamedForm extends Flow {
  readonly file: string;
  readonly settings: NamedFormSettings;
  /** The one call of a form whose file has no steps. For other forms to call, it is also its only step. */
  readonly request?: RequestSettings;
}
