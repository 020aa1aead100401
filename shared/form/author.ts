import type { Config } from '../config/config.ts';
import type { User } from '../identity/user.ts';
import type { Visitor } from '../outbound/request.ts';
import type { NamedForm } from './form.ts';

/** The visitor in a preview or an example, where nothing is sent. Where a user is needed, it has every role asked for. */
export function authorAsVisitor(form: NamedForm, { forms, lists }: Config, user: Omit<User, 'roles'>): Visitor {
  const roles = [...forms.values(), ...lists.values()].flatMap(({ settings }) => settings.access?.roles ?? []);
  return { user: form.settings.access && { ...user, roles: [...new Set(roles)] }, trial: { registry: new Map() } };
}
