import type { KeyPath } from '#shared/base/settings/report.ts';
import { type FieldRules, membersOf } from '#shared/content/validation/rules.ts';
import type { Flow } from '../flow/flow.ts';
import type { Prefill } from '../prefill/prefill.ts';
import type { FormRequest } from '../request/request.ts';
import type { NamedFormSettings } from './schema.ts';

/** A form's file, checked and compiled. */
export interface NamedForm extends Flow {
  readonly file: string;
  readonly settings: NamedFormSettings;
  /** The one call of a form whose file has no steps. For other forms to call, it is also its only step. */
  readonly request?: FormRequest;
  readonly prefill?: Prefill;
}

/** Whether it only keeps or mails. */
export function hasNoTarget({ steps }: NamedForm): boolean {
  return steps.length === 0;
}

export function keepsOrMails({ settings: { keep, notify, receipt } }: NamedForm): boolean {
  return keep !== undefined || notify !== undefined || receipt?.text !== undefined;
}

/** Of a field, or of an `item.<name>` in a row of `group`. */
export function rulesInRow({ rules }: NamedForm, group: string, name: string): FieldRules | undefined {
  return rules.get(name) ?? membersOf(rules.get(group)).find((member) => `item.${member.name}` === name);
}

/** Each write of a form, with its key in the file. */
export function requestsOf({ request, steps }: NamedForm): { at: KeyPath; request: FormRequest; forEach?: string }[] {
  if (request) return [{ at: [], request }];
  return steps.flatMap(({ send, undo, forEach }, index) => [
    ...(send ? [{ at: ['steps', index, 'send'], request: send, forEach }] : []),
    ...(undo?.send ? [{ at: ['steps', index, 'undo', 'send'], request: undo.send, forEach }] : []),
  ]);
}
