import type { KeyPath } from '#shared/base/settings/report.ts';
import { unknownName } from '#shared/base/text/wording.ts';
import type { Use } from '#shared/content/body/body.ts';
import type { HeaderTemplates } from '#shared/content/body/headers.ts';
import { SECRET_PREFIX } from '#shared/content/body/secrets.ts';
import type { FieldFormat } from '#shared/content/validation/rules.ts';
import { fixedHeaders } from '#shared/io/target/credentials.ts';
import type { Target } from '#shared/io/target/target.ts';
import type { References } from '../form/references.ts';

export const NO_OFFSET = 'OData v4 takes a date with a time only with an offset. Give the field a timeZone.';

export function lacksOffset(format: FieldFormat | undefined, target: Target | undefined): boolean {
  return target?.settings.odata === 4 && format?.kind === 'dateTime' && format.timeZone === undefined;
}

/** Checks one reference of a body against the names in reach. */
export function checkUse(
  at: KeyPath,
  { key: own, name, role, within }: Use,
  target: Target | undefined,
  references: References,
): void {
  const key = [...at, ...own];
  if (isMeantAsSecret(name, references) && role !== 'condition' && role !== 'rows') {
    const known = Object.keys(target?.settings.secrets ?? {});
    references.report(key, unknownName('secret of the target', name.slice(SECRET_PREFIX.length), known));
    return;
  }
  const { sources } = references;
  const outer = sources.get('item');
  if (within !== undefined) sources.set('item', references.rowsOf(within) ?? {});
  const format = references.rulesOf(name)?.format;
  if (role === 'rows') references.useRows(key, name);
  else references.use(key, [name]);
  if (role === 'text' && format?.kind === 'group')
    references.report(key, `The group ${name} cannot stand in text. Repeat for its rows with $each or fs:each.`);
  if (role === 'file' && !(format?.kind === 'file' && format.maxFiles === 1))
    references.report(key, `${name} is not a field for one file.`);
  if (role === 'whole' && lacksOffset(format, target)) references.warn(key, NO_OFFSET);
  if (outer === undefined) sources.delete('item');
  else sources.set('item', outer);
}

/** A form may have a field or a step that is named `secret`. */
function isMeantAsSecret(name: string, references: References): boolean {
  const isOwn =
    references.rulesOf(name) ?? (references.sources.has('secret') || references.stepNames.includes('secret'));
  return name.startsWith(SECRET_PREFIX) && !isOwn && references.rulesOf('secret')?.format.kind !== 'file';
}

export function checkHeaders(
  at: KeyPath,
  { names, uses }: HeaderTemplates,
  target: Target | undefined,
  references: References,
): void {
  for (const { key, name } of uses) {
    if (isMeantAsSecret(name, references))
      references.report([...at, ...key], "A secret stands only in a body. Put this header among the target's.");
    else references.use([...at, ...key], [name]);
    const kind = references.rulesOf(name)?.format.kind;
    if (kind === 'file' || kind === 'group')
      references.report([...at, ...key], `A ${kind} cannot be part of a header.`);
  }
  const fixed = target ? fixedHeaders(target.settings) : {};
  for (const name of names)
    if (Object.hasOwn(fixed, name.toLowerCase()))
      references.warn([...at, name], 'The target has this header too, and its value is the one sent.');
}
