import type { Report } from '#shared/base/settings/report.ts';
import { findNamed, reportBelow } from '#shared/base/settings/report.ts';
import type { Selector } from '#shared/content/document/document.ts';
import { WHOLE_VALUE } from '#shared/content/document/placeholder.ts';
import type { Profile, Profiles } from '#shared/content/profile/profile.ts';
import { Selections } from '#shared/content/selection/selections.ts';
import { profileOfSelections } from '#shared/content/selection/values-profile.ts';
import { membersOf } from '#shared/content/validation/rules.ts';
import { USER } from '#shared/io/identity/user.ts';
import type { Target } from '#shared/io/target/target.ts';
import type { UrlTemplate } from '#shared/io/target/url-template.ts';
import { referencesOfUrl } from '#shared/io/target/url-template.ts';
import type { AdmitNeeds } from '#shared/sending/admit/admit.ts';
import type { Form } from '../form/form.ts';
import type { References } from '../form/references.ts';
import { checkUrl } from '../request/check-request.ts';
import type { FormRequest } from '../request/request.ts';
import type { PrefillSettings } from './schema.ts';

/** Where a field's values are in the record. A group has its rows there, and its cells inside each. */
interface FieldSource {
  readonly selector: Selector;
  readonly cells?: ReadonlyMap<string, Selector>;
}

/** How an edit form reads its record. */
export interface Prefill {
  readonly target: Target;
  readonly url: UrlTemplate;
  /** It opens the record. */
  readonly profile: Profile;
  readonly sources: ReadonlyMap<string, FieldSource>;
  readonly version?: Selector;
}

const AT = ['prefill'];

/** `request` is the form's one write, if it has no steps. Undefined only after a problem has been reported. */
export function compilePrefill(
  settings: PrefillSettings,
  form: Form,
  request: FormRequest | undefined,
  references: References,
  project: AdmitNeeds,
): Prefill | undefined {
  const report = reportBelow(AT, references.report);
  if (settings.public !== true && form.settings.access === undefined)
    report([], 'Anyone could read the record through this page. Give the form access, or say public: true here.');
  const url = settings.read ?? request;
  if (url === undefined) {
    report(['read'], 'This key is required.');
    return undefined;
  }
  const target = settings.read
    ? checkUrl([...AT, 'read'], settings.read, references, project)
    : project.targets.get(url.target);
  if (target?.settings.methods.includes('get') === false) report(['read'], 'The target does not allow get.');
  for (const name of referencesOfUrl(url))
    if (!name.startsWith(USER) && !form.settings.fields[name]?.hidden)
      report(
        ['read'],
        `When the page opens, only hidden fields and claims can name the record, and ${name} is neither.`,
      );

  const reading = settings.values
    ? fromValues(settings, form, report)
    : fromOperations(settings, form, request, project.profiles, report);
  return target && reading && { target, url, ...reading };
}

type Reading = Pick<Prefill, 'profile' | 'sources' | 'version'>;

function fromValues({ values = {}, namespaces, version }: PrefillSettings, { rules }: Form, report: Report): Reading {
  const selections = new Selections(namespaces, report);
  const sources = new Map<string, FieldSource>();
  for (const [field, written] of Object.entries(values)) {
    const key = ['values', field];
    const own = findNamed(rules, 'field', field, key, report);
    if (own?.format.kind === 'file') report(key, 'A browser lets no page fill a file in.');
    if (own && (own.format.kind === 'group') === (typeof written === 'string'))
      report(key, 'A group takes { items, values }, and any other field a selection.');
    if (typeof written === 'string') {
      sources.set(field, { selector: selections.add(key, written) });
      continue;
    }
    const members = new Map(membersOf(own).map((member) => [member.name, member]));
    const cells = Object.entries(written.values).map(([name, expression]): [string, Selector] => {
      findNamed(members, `field of ${field}`, name, [...key, 'values', name], report);
      return [name, selections.add([...key, 'values', name], expression)];
    });
    sources.set(field, { selector: selections.add([...key, 'items'], written.items), cells: new Map(cells) });
  }
  const ofVersion = version === undefined ? undefined : selections.add(['version'], version);
  return { profile: profileOfSelections(selections), sources, version: ofVersion };
}

function fromOperations(
  { version }: PrefillSettings,
  { rules }: Form,
  request: FormRequest | undefined,
  profiles: Profiles,
  report: Report,
): Reading | undefined {
  const profile = profiles.get(request?.profile ?? '');
  if (request?.template !== 'self' || profile === undefined) {
    report(['values'], 'This key is required, unless the form has template: self and a profile.');
    return undefined;
  }
  const sources = new Map<string, FieldSource>();
  for (const { action, attribute, field = '', template = WHOLE_VALUE, valueType } of request.operations) {
    const { source, type } = profile.attributes.get(attribute) ?? {};
    const kind = rules.get(field)?.format.kind;
    const isPlain = action === 'set' && template === WHOLE_VALUE && valueType === 'text' && type !== 'XML';
    if (
      isPlain &&
      source?.kind === 'selected' &&
      kind !== undefined &&
      kind !== 'file' &&
      kind !== 'group' &&
      !sources.has(field)
    )
      sources.set(field, { selector: source.selector });
  }
  const ofVersion = version === undefined ? undefined : { expression: version, namespaces: profile.namespaces };
  const problem = ofVersion && profile.format.checkSelector(ofVersion);
  if (problem !== undefined) report(['version'], problem);
  return { profile, sources, version: ofVersion };
}
