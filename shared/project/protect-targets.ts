import type { Action } from '#shared/features/flow/step.ts';
import type { FieldSettings } from '#shared/features/form/field-schema.ts';
import type { ListSource } from '#shared/features/list/list.ts';
import type { NamedForm } from '#shared/features/named-form/named-form.ts';
import { baseUrl } from '#shared/io/target/match.ts';
import type { Config } from './config.ts';

type Project = Pick<Config, 'settings' | 'targets' | 'lists' | 'data' | 'forms'>;

/** Marks the targets under anything that has `access`, which /ddc would otherwise let anyone go round. */
export function protectTargets(project: Project): void {
  const { targets, lists, data, forms } = project;
  const names = new Set([
    ...[...forms.values()].flatMap((form) => (form.settings.access ? targetsOfForm(form, project, new Set()) : [])),
    ...[...lists.values()].flatMap((list) => (list.settings.access ? targetsOfList(list) : [])),
    ...[...data.values()].flatMap(({ settings, collection, record }) =>
      settings.access || settings.writeAccess ? [collection, record].flatMap(targetsOfList) : [],
    ),
  ]);
  // A second target with the same URL is the same door.
  const urls = new Set([...targets.values()].filter(({ name }) => names.has(name)).map((each) => baseUrl(each).href));
  for (const target of targets.values())
    target.isProtected = target.settings.allowUnsigned === undefined && urls.has(baseUrl(target).href);
}

function targetsOfList(list: ListSource | undefined): string[] {
  return list ? [list.target.name, ...list.settings.follow] : [];
}

function targetsOfForm(form: NamedForm | undefined, project: Project, seen: Set<NamedForm>): string[] {
  if (form === undefined || seen.has(form)) return [];
  seen.add(form);
  const ofScripts = project.settings.scripts?.targets ?? [];
  const ofAction = ({ send, read, script, form: inner }: Action): readonly string[] => {
    if (send) return [send.target];
    if (read) return 'list' in read ? targetsOfList(project.lists.get(read.list)) : [read.target];
    if (inner) return targetsOfForm(project.forms.get(inner.name), project, seen);
    return script ? ofScripts : [];
  };
  const ofField = ({ options, validate, fields = {} }: FieldSettings): readonly string[] => [
    ...(options && 'list' in options ? targetsOfList(project.lists.get(options.list)) : []),
    ...(validate || (options && 'script' in options) ? ofScripts : []),
    ...Object.values(fields).flatMap(ofField),
  ];
  const { computed, validate = [], fields } = form.settings;
  return [
    ...form.steps.flatMap((step) => [...ofAction(step), ...ofAction(step.undo ?? {})]),
    ...(form.prefill ? [form.prefill.target.name] : []),
    ...Object.values(fields).flatMap(ofField),
    ...(Object.keys(computed).length + validate.length > 0 ? ofScripts : []),
  ];
}
