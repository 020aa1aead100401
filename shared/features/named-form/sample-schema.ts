import { SinkError } from '#shared/base/result/errors.ts';
import type { BodyValues } from '#shared/content/body/body.ts';
import { UnfitValue } from '#shared/content/body/body.ts';
import { Filler } from '#shared/content/body/filler.ts';
import { lastingViolation } from '#shared/content/document/xsd/lasting.ts';
import type { Validator } from '#shared/content/document/xsd/violation.ts';
import type { FieldFormat } from '#shared/content/validation/rules.ts';
import { createLocalResolvers } from '#shared/io/resolver/resolvers.ts';
import { requireTarget } from '#shared/io/target/target.ts';
import { admit } from '#shared/sending/admit/admit.ts';
import { buildRequest } from '#shared/sending/build/build.ts';
import type { SchemaCheck } from '#shared/sending/submission/submission.ts';
import type { FormRequest } from '../request/request.ts';
import { operationOf, submissionOf, type Values } from '../request/submission.ts';
import { isRemote, type LocalProject } from './local-template.ts';
import { type NamedForm, rulesInRow } from './named-form.ts';

/** Why the request's document breaks its schema whatever is entered, if it does. `sample` is for a template. */
export async function whyNeverValid(
  form: NamedForm,
  request: FormRequest,
  schema: Validator,
  sample: Values,
  project: LocalProject,
): Promise<string | undefined> {
  const { template, body } = request;
  if (template !== undefined && isRemote(template, project)) return undefined;
  const target = requireTarget(request.target, project.targets);
  const operations = request.operations
    .filter(({ action }) => action !== 'get')
    .map((settings) => ({
      operation: operationOf(settings, sample),
      isDue: settings.when === undefined && settings.valueType === 'text',
    }));
  let found: string | undefined;
  const check: SchemaCheck = {
    operations,
    fieldOf: () => undefined,
    judge(document, outline): void {
      const violation = lastingViolation(document, outline(), schema);
      found = violation && `No values can make the document valid. ${violation}`;
    },
  };
  try {
    const due = operations.flatMap(({ operation, isDue }) => (isDue ? operation : []));
    const content = body?.write(bodySamples(form), new Filler(project.limits));
    const plan = admit({ ...submissionOf(request, target, target.settings.url, due), content, schema: check }, project);
    await buildRequest(plan, { limits: project.limits, resolvers: createLocalResolvers(project) }, {});
  } catch (error) {
    // The samples could not make a document, which says nothing of other values.
    if (!(error instanceof SinkError || error instanceof UnfitValue)) throw error;
  }
  return found;
}

/** Every field is filled in, and every group has one row. */
function bodySamples(form: NamedForm, group: string = ''): BodyValues {
  const formatOf = (name: string): FieldFormat | undefined => rulesInRow(form, group, name)?.format;
  const valuesOf = (name: string): string[] => {
    const format = formatOf(name);
    return [format?.kind === 'checkbox' ? 'true' : ((format?.kind === 'choice' ? format.values[0] : undefined) ?? '1')];
  };
  return {
    entriesOf: valuesOf,
    valuesOf,
    formatOf,
    isVisible: () => true,
    fieldOf: () => undefined,
    eachRow: (name) => [bodySamples(form, name)],
  };
}
