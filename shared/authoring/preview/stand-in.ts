import type { NamedForm } from '#shared/features/named-form/named-form.ts';
import { USER, type User } from '#shared/io/identity/user.ts';
import type { Visitor } from '#shared/io/identity/visitor.ts';
import type { Config } from '#shared/project/config.ts';

/** The visitor in a preview or an example, where nothing is sent. Where a user is needed, it has every role asked for. */
export function authorAsVisitor(form: NamedForm, { forms, lists }: Config, user: Omit<User, 'roles'>): Visitor {
  const roles = [...forms.values(), ...lists.values()].flatMap(({ settings }) => settings.access?.roles ?? []);
  return { user: form.settings.access && { ...user, roles: [...new Set(roles)] }, dryRun: { registry: new Map() } };
}

/** Whether a preview takes a value under this name: a claim, or what a step's write would return. */
export function canPretend({ steps }: NamedForm, name: string): boolean {
  return name.startsWith(USER) || steps.some((step) => step.name === name.split(/[./]/)[0]);
}

/** The visitor in a preview, with the claims among the pretended values. Where it `sends`, no other claim is made up. */
export function standInVisitor(
  form: NamedForm,
  config: Config,
  pretended: ReadonlyMap<string, string>,
  sends: boolean = false,
): Visitor {
  const claims = [...pretended].flatMap(([name, value]) =>
    name.startsWith(USER) ? [[name.slice(USER.length), value]] : [],
  );
  return authorAsVisitor(form, config, { claims: Object.fromEntries(claims), standIn: !sends });
}
