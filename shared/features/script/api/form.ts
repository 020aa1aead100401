import * as z from 'zod';
import { findField } from '#shared/content/description/description.ts';
import { cellName } from '#shared/content/validation/rows.ts';
import { rulesOf } from '#shared/content/validation/rules.ts';
import { claimOf } from '#shared/io/identity/user.ts';
import { describeForm } from '../../form/describe.ts';
import type { Scope } from '../../form/scope.ts';
import { ApiError, type Handler, handler, type RunState, scalar } from './handler.ts';

const id = z.string();

export const FORM_API: Readonly<Record<string, Handler>> = {
  getValue: handler(z.tuple([id]), ([given], run) => {
    const { scope, name } = find(given, run);
    return scope.textOf(name);
  }),
  // Text, as in Eximee.
  isVisible: handler(z.tuple([id]), ([given], run) => {
    const { scope, name } = find(given, run);
    return String(scope.isVisible(name));
  }),
  setValue: handler(z.tuple([id, scalar.nullable()]), ([given, value], run) => {
    const { scope, name } = find(given, run);
    const kind = rulesOf(scope.form.rules, name)?.format.kind;
    if (kind === 'group' || (kind === undefined && !Object.hasOwn(scope.form.settings.computed, name)))
      throw new ApiError('Only a field or a computed value can be set.');
    run.values.set(name, value ?? '');
    run.scope = scope.withValues([[name, value ?? '']]);
  }),
  getData: handler(
    z.tuple([id, z.enum(['label', 'description', 'value', 'fileNames', 'rowCount'])]),
    ([given, attribute], run) => {
      const { scope, name } = find(given, run);
      if (attribute === 'value') return scope.textOf(name);
      if (attribute === 'fileNames') return JSON.stringify(scope.valuesOf(name));
      if (attribute === 'rowCount') return String(scope.rowsOf(name)?.length ?? 0);
      const field = findField(describeForm(scope.form, run.language ?? scope.form.settings.language).fields, name);
      const subject = field?.options ? field.options.find(({ value }) => value === scope.textOf(name)) : field;
      return attribute === 'label' ? subject?.label : subject?.tooltip;
    },
  ),
  user: handler(z.tuple([]), (_, { visitor: { user } }) => {
    const [name, firstName, lastName, sub] = ['preferred_username', 'given_name', 'family_name', 'sub'].map(
      (claim) => claimOf(user?.claims, claim)[0],
    );
    return (
      user && {
        id: 'current',
        username: name ?? sub,
        firstName,
        lastName,
        roles: user.roles.map((role) => ({ name: role })),
        claims: user.claims,
      }
    );
  }),
};

// Eximee writes @name, and lines.row0.sku for the first row that is filled in.
function find(given: string, { scope, namesRead }: RunState): { scope: Scope; name: string } {
  if (scope === undefined) throw new ApiError('There are no field values here. Use the parameters.');
  const plain = given.replace(/^@/, '');
  const [, group = '', position, member = ''] = /^(.+)\.row(\d+)\.(.+)$/.exec(plain) ?? [];
  const rows = scope.rowsOf(group);
  const name = rows ? cellName({ group, row: rows[Number(position)]?.place?.row ?? '9999', member }) : plain;
  if (!scope.knows(name)) throw new ApiError('There is no field, computed value or earlier step of that name.');
  // Which row stands at a position depends on the whole group.
  namesRead.add(rows ? group : name);
  return { scope, name };
}
