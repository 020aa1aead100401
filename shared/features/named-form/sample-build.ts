import { SinkError } from '#shared/base/result/errors.ts';
import type { KeyPath } from '#shared/base/settings/report.ts';
import type { FieldValue } from '#shared/content/post/posted-form.ts';
import { type FieldRules, membersOf } from '#shared/content/validation/rules.ts';
import { createLocalResolvers } from '#shared/io/resolver/resolvers.ts';
import { requireTarget } from '#shared/io/target/target.ts';
import { admit } from '#shared/sending/admit/admit.ts';
import { buildRequest } from '#shared/sending/build/build.ts';
import type { FormRequest } from '../request/request.ts';
import { operationOf, submissionOf, type Values } from '../request/submission.ts';
import type { LocalProject } from './local-template.ts';
import { isRemote } from './local-template.ts';
import { type NamedForm, requestsOf, rulesInRow } from './named-form.ts';
import { whyNeverValid } from './sample-schema.ts';

const SAMPLE_FILE = {
  filename: 'sample',
  contentType: 'text/plain',
  bytes: Buffer.from('1'),
  size: 1,
  charset: 'utf-8',
};

interface Failure {
  readonly key: KeyPath;
  readonly message: string;
}

/** Builds the form's requests from sample values, without the network, and gives the first place that fails. */
export async function buildFromSamples(form: NamedForm, project: LocalProject): Promise<Failure | undefined> {
  for (const { at, request, forEach = '' } of requestsOf(form)) {
    const samples = samplesFor(form, forEach);
    const failure = await tryRequest(request, samples, project);
    if (failure) return { ...failure, key: [...at, ...failure.key] };
    const message = request.schema && (await whyNeverValid(form, request, request.schema, samples, project));
    if (message) return { key: [...at, 'schema'], message };
  }
  return undefined;
}

function samplesFor(form: NamedForm, forEach: string): Values {
  const sample = (own: FieldRules | undefined): FieldValue[] => {
    if (own?.format.kind === 'file') return [SAMPLE_FILE];
    return [own?.format.kind === 'checkbox' ? 'true' : '1'];
  };
  return {
    entriesOf: (name) => sample(rulesInRow(form, forEach, name)),
    formatOf: () => undefined,
    rowsOf(name) {
      const members = membersOf(form.rules.get(name));
      return members.length > 0
        ? [{ cells: new Map(members.map((member) => [member.name, sample(member)])) }]
        : undefined;
    },
  };
}

async function tryRequest(request: FormRequest, sample: Values, project: LocalProject): Promise<Failure | undefined> {
  const target = requireTarget(request.target, project.targets);
  const resolvers = createLocalResolvers(project);
  if (request.template === undefined || isRemote(request.template, project)) return undefined;
  // What a conditional removal takes away may be there whenever a later operation needs it.
  const triable = [...request.operations.entries()].filter(
    ([, { action, when, valueType, templateType, template }]) =>
      !(action === 'remove' && when !== undefined) &&
      valueType === 'text' &&
      !(templateType === 'uri' && isRemote(template ?? '', project)),
  );
  const failure = async (count: number): Promise<string | undefined> => {
    const operations = triable.slice(0, count).map(([, operation]) => operationOf(operation, sample));
    try {
      const plan = admit(submissionOf(request, target, target.settings.url, operations), project);
      await buildRequest(plan, { limits: project.limits, resolvers }, {});
      return undefined;
    } catch (error) {
      if (!(error instanceof SinkError)) throw error;
      // A sample need not fit the template's type.
      return error.code === 'validation_failed' ? undefined : error.message;
    }
  };
  if ((await failure(triable.length)) === undefined) return undefined;
  for (const [count, key] of [['template'], ...triable.map(([index]) => ['operations', index])].entries()) {
    const message = await failure(count);
    if (message !== undefined) return { key, message };
  }
  return undefined;
}
