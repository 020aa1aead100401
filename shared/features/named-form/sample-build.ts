import { SinkError } from '#shared/base/result/errors.ts';
import type { KeyPath } from '#shared/base/settings/report.ts';
import type { FieldValue } from '#shared/content/post/posted-form.ts';
import { type FieldRules, membersOf } from '#shared/content/validation/rules.ts';
import type { ResolverNeeds } from '#shared/io/resolver/resolvers.ts';
import { createLocalResolvers, splitUri } from '#shared/io/resolver/resolvers.ts';
import { requireTarget } from '#shared/io/target/target.ts';
import type { AdmitNeeds } from '#shared/sending/admit/admit.ts';
import { admit } from '#shared/sending/admit/admit.ts';
import { buildRequest } from '#shared/sending/build/build.ts';
import type { RequestSettings } from '../request/schema.ts';
import { operationOf, submissionOf, type Values } from '../request/submission.ts';
import type { NamedForm } from './named-form.ts';

const SAMPLE_FILE = {
  filename: 'sample',
  contentType: 'text/plain',
  bytes: Buffer.from('1'),
  size: 1,
  charset: 'utf-8',
};

interface Project extends AdmitNeeds, ResolverNeeds {}

interface Failure {
  readonly key: KeyPath;
  readonly message: string;
}

/** Builds the form's requests from sample values, without the network, and gives the first place that fails. */
export async function buildFromSamples(form: NamedForm, project: Project): Promise<Failure | undefined> {
  for (const [index, { send, undo, forEach = '' }] of form.steps.entries()) {
    const values = samplesFor(form, forEach);
    for (const [key, request] of [
      [['send'], send],
      [['undo', 'send'], undo?.send],
    ] as const) {
      const failure = request && (await tryRequest(request, values, project));
      if (failure) return form.request ? failure : { ...failure, key: ['steps', index, ...key, ...failure.key] };
    }
  }
  return undefined;
}

function samplesFor({ rules }: NamedForm, forEach: string): Values {
  const sample = (own: FieldRules | undefined): FieldValue[] => {
    if (own?.format.kind === 'file') return [SAMPLE_FILE];
    return [own?.format.kind === 'checkbox' ? 'true' : '1'];
  };
  return {
    entriesOf: (name) =>
      sample(rules.get(name) ?? membersOf(rules.get(forEach)).find((member) => `item.${member.name}` === name)),
    rowsOf(name) {
      const members = membersOf(rules.get(name));
      return members.length > 0
        ? [{ cells: new Map(members.map((member) => [member.name, sample(member)])) }]
        : undefined;
    },
  };
}

async function tryRequest(request: RequestSettings, sample: Values, project: Project): Promise<Failure | undefined> {
  const target = requireTarget(request.target, project.targets);
  const resolvers = createLocalResolvers(project);
  const isRemote = (uri = ''): boolean => {
    const { scheme } = splitUri(uri);
    return (
      uri === 'self' ||
      scheme === 'http' ||
      scheme === 'https' ||
      (project.schemes.has(scheme) && !resolvers.has(scheme))
    );
  };
  if (isRemote(request.template)) return undefined;
  // What a conditional removal takes away may be there whenever a later operation needs it.
  const triable = [...request.operations.entries()].filter(
    ([, { action, when, valueType, templateType, template }]) =>
      !(action === 'remove' && when !== undefined) &&
      valueType === 'text' &&
      !(templateType === 'uri' && isRemote(template)),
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
