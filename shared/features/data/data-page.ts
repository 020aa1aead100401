import { resolve } from 'node:path';
import type { Limits } from '#shared/base/settings/limits.ts';
import type { Findings } from '#shared/base/settings/problem.ts';
import type { KeyPath, Report } from '#shared/base/settings/report.ts';
import { findNamed } from '#shared/base/settings/report.ts';
import { xmlFormat } from '#shared/content/document/xml/xml-format.ts';
import { USER } from '#shared/io/identity/user.ts';
import type { Method } from '#shared/io/target/schema.ts';
import { referencesIn } from '#shared/io/target/url-template.ts';
import type { AdmitNeeds } from '#shared/sending/admit/admit.ts';
import { compileFields } from '../form/compile-field.ts';
import type { Form } from '../form/form.ts';
import { languagesOf } from '../form/languages.ts';
import { formSchema } from '../form/schema.ts';
import type { ListSource } from '../list/list.ts';
import { compileList, compileSource, type List } from '../list/list.ts';
import { listSchema } from '../list/schema.ts';
import type { DataPageSettings } from './schema.ts';
import { readStylesheet, type Stylesheet } from './stylesheet.ts';

/** A target's collection, as /data/<name> offers it. */
export interface DataPage {
  readonly name: string;
  readonly settings: DataPageSettings;
  readonly collection: List;
  readonly record?: ListSource;
  /** The rules and messages for what PUT may change. */
  readonly form: Form;
  readonly stylesheet?: Stylesheet;
}

interface Project extends AdmitNeeds {
  readonly folder: string;
  readonly limits: Limits;
}

export function compileDataPage(
  name: string,
  settings: DataPageSettings,
  project: Project,
  findings: Findings,
  report: Report,
): DataPage | undefined {
  const { source, profile, recordProfile = profile, parameters, follow, access, fields = {}, resultXPath } = settings;
  const common = { ...listSchema.parse({ source }), follow, access, public: true };
  const collection = compileList(name, { ...common, source, profile, parameters }, project, report);
  const asRecord: Report = ([key], message) => report([key === 'profile' ? 'recordProfile' : 'record'], message);
  const record =
    settings.record === undefined
      ? undefined
      : compileSource(
          name,
          { ...common, source: settings.record, profile: recordProfile, parameters: { id: { required: true } } },
          project,
          asRecord,
        );
  if (collection) checkAttributes(settings, collection, record ?? collection, report);

  const rules = compileFields(fields, report);
  for (const [field, { options, type, multiple, validate }] of Object.entries(fields))
    if (type === 'file' || multiple || validate || (options && !Array.isArray(options)))
      report(
        ['fields', field],
        'An attribute takes one text: no file, no multiple choice, no options from a list, and no script.',
      );
  const formSettings = { ...formSchema.parse({}), fields };
  const form: Form = {
    name,
    settings: formSettings,
    rules,
    languages: languagesOf(formSettings),
  };

  const problem =
    resultXPath === undefined ? undefined : xmlFormat.checkSelector({ expression: resultXPath, namespaces: new Map() });
  if (problem !== undefined) report(['resultXPath'], problem);
  const stylesheet =
    settings.xslt === undefined
      ? undefined
      : readStylesheet(resolve(project.folder, settings.xslt), project.limits, findings);
  return collection && { name, settings, collection, record, form, stylesheet };
}

function checkAttributes(
  { fields = {}, claims, insert, methods, source }: DataPageSettings,
  collection: List,
  record: ListSource,
  report: Report,
): void {
  const { attributes } = record.profile;
  const written: [KeyPath, string][] = [
    ...Object.keys(fields).map((name): [KeyPath, string] => [['fields', name], name]),
    ...Object.keys(claims).map((name): [KeyPath, string] => [['claims', name], name]),
    ...(insert?.id === undefined ? [] : [[['insert', 'id'], insert.id] satisfies [KeyPath, string]]),
  ];
  for (const [index, [key, name]] of written.entries()) {
    const attribute = findNamed(attributes, 'attribute', name, key, report);
    if (attribute && (attribute.source.kind !== 'selected' || attribute.type === 'XML'))
      report(key, 'This needs a plain ItemAttribute that holds text.');
    if (written.findIndex(([, other]) => other === name) < index)
      report(key, 'An attribute is either a field, a claim or the id.');
  }
  for (const name of Object.keys(claims))
    if (!collection.profile.attributes.has(name)) report(['claims', name], "The collection's profile lacks it.");
  const needed: Method[] = [...methods, ...(insert ? [insert.method] : [])];
  for (const method of needed)
    if (!record.target.settings.methods.includes(method)) report(['methods'], `The target does not allow ${method}.`);
  if (needed.some((method) => method !== 'get') && record.target.settings.delivery !== 'sync')
    report(['methods'], 'A write is checked against the record as it is now, so its target needs delivery: sync.');
  if (
    insert?.method === 'post' &&
    (collection.target !== record.target ||
      referencesIn(source.replace(/\?.*/s, '')).some((name) => !name.startsWith(USER)))
  )
    report(['insert', 'method'], "For post, the source must be in the record's target, with no parameter in its path.");
}
