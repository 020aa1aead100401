import type { Limits } from '#shared/base/settings/limits.ts';
import type { Report } from '#shared/base/settings/report.ts';
import { reportBelow } from '#shared/base/settings/report.ts';
import { quote } from '#shared/base/text/wording.ts';
import { contradictionOf } from '#shared/content/body/compile.ts';
import type { DocumentNode } from '#shared/content/document/document.ts';
import { formatOfText } from '#shared/content/document/format-of.ts';
import { jsonFormat } from '#shared/content/document/json/json-format.ts';
import { placeholdersIn } from '#shared/content/document/placeholder.ts';
import type { Profile } from '#shared/content/profile/profile.ts';
import { contextOf } from '#shared/content/profile/profile.ts';
import type { FieldRules } from '#shared/content/validation/rules.ts';
import type { FormRequest } from '../request/request.ts';
import type { OperationSettings } from '../request/schema.ts';
import type { LocalProject } from './local-template.ts';
import { readLocal } from './local-template.ts';
import { type NamedForm, requestsOf, rulesInRow } from './named-form.ts';

/** Warns of what a form's templates would send that its author cannot have meant. */
export async function warnOfTemplates(form: NamedForm, project: LocalProject, warn: Report): Promise<void> {
  for (const { at, request, forEach = '' } of requestsOf(form)) {
    const here = reportBelow(at, warn);
    const rulesFor = (name: string): FieldRules | undefined => rulesInRow(form, forEach, name);
    for (const [index, { template, templateType }] of request.operations.entries()) {
      const text = template !== undefined && templateType === 'uri' ? await readLocal(template, project) : template;
      const unknown = unknownPlaceholderIn(text ?? '');
      if (unknown)
        here(
          ['operations', index, 'template'],
          `${unknown} is sent as it stands. A value template knows \${value}, \${filename}, \${contentType} and \${item.<name>}.`,
        );
    }
    if (request.template === undefined) continue;

    const text = await readLocal(request.template, project);
    const profile = project.profiles.get(request.profile ?? '');
    const format = profile?.format ?? (text === undefined ? undefined : formatOfText(text));
    const { settings, adapters = [] } = project.targets.get(request.target) ?? {};
    // An adapter may encode the document anew.
    const contradiction =
      format &&
      settings?.contentType &&
      adapters.length === 0 &&
      contradictionOf(settings.contentType, format === jsonFormat ? 'JSON' : 'XML');
    if (contradiction) here(['template'], contradiction);
    const placeholder = /\$\{[^{}]*\}/.exec(text ?? '')?.[0];
    if (placeholder)
      here(
        ['template'],
        `${placeholder} is sent as it stands. Only operations fill a template; body takes references.`,
      );

    const placeOf = placesIn(text, profile, project.limits);
    warnOfSeveralFiles(request, placeOf, rulesFor, here);
    if (request.template === 'self') warnOfBlanking(request, form, rulesFor, here);
    else warnOfSamples(request, placeOf, rulesFor, here);
  }
}

type PlaceOf = (attribute: string) => DocumentNode | undefined;
type RulesFor = (name: string) => FieldRules | undefined;

function unknownPlaceholderIn(template: string): string | undefined {
  return template.match(/\$\{[^{}]*\}/g)?.find((each) => placeholdersIn(each).length === 0);
}

/** Gives what the template has for an attribute, if that can be known. */
function placesIn(text: string | undefined, profile: Profile | undefined, limits: Limits): PlaceOf {
  return (attribute) => {
    const source = profile?.attributes.get(attribute)?.source;
    if (text === undefined || profile === undefined || source?.kind !== 'selected') return undefined;
    try {
      return contextOf(profile, profile.format.compile(text, limits)()).select(source.selector)[0];
    } catch {
      // The build from samples reports a template that cannot be read.
      return undefined;
    }
  };
}

function warnOfSeveralFiles({ operations }: FormRequest, placeOf: PlaceOf, rulesFor: RulesFor, warn: Report): void {
  for (const [index, { action, attribute, field = '' }] of operations.entries()) {
    const format = rulesFor(field)?.format;
    if (action === 'set' && format?.kind === 'file' && format.maxFiles > 1 && !placeOf(attribute)?.isList())
      warn(
        ['operations', index],
        `${field} takes several files, and set has room for one, so a post with more is refused. Use an add action.`,
      );
  }
}

function warnOfSamples({ operations }: FormRequest, placeOf: PlaceOf, rulesFor: RulesFor, warn: Report): void {
  const whySkipped = ({ field = '', when }: OperationSettings): string | undefined => {
    const rules = rulesFor(field);
    if (rules === undefined) return undefined;
    if (rules.visible !== true) return `${field} is not visible`;
    if (when !== undefined) return 'the condition fails';
    return rules.required === true || rules.format.kind === 'checkbox' ? undefined : `a post lacks ${field}`;
  };
  for (const [index, operation] of operations.entries()) {
    const { action, attribute } = operation;
    const cause = action === 'set' ? whySkipped(operation) : undefined;
    const isCovered = operations.some(
      (other) =>
        other !== operation &&
        other.attribute === attribute &&
        (other.action === 'remove' ||
          (other.action === 'set' && (other.when !== undefined || whySkipped(other) === undefined))),
    );
    const place = cause === undefined || isCovered ? undefined : placeOf(attribute);
    const sample = place?.isBlank() ? undefined : place?.text()?.trim();
    if (sample)
      warn(
        ['operations', index],
        `When ${cause}, the template's sample value ${quote(sample)} is sent as data. Empty it there, or use body.`,
      );
  }
}

function warnOfBlanking({ operations }: FormRequest, { prefill }: NamedForm, rulesFor: RulesFor, warn: Report): void {
  for (const [index, { action, field = '' }] of operations.entries()) {
    const rules = rulesFor(field);
    // A required field is never blank, and an untouched file input is no value.
    if (
      action !== 'set' ||
      rules === undefined ||
      rules.required === true ||
      rules.format.kind === 'file' ||
      prefill?.sources.has(field)
    )
      continue;
    const cure = prefill ? 'Give it a selection under prefill.values.' : 'Give the form prefill.';
    warn(
      ['operations', index],
      `The page opens without the record's value for ${field}, so saving it would blank that value. ${cure}`,
    );
  }
}
