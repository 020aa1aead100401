import type { Config } from '../config/config.ts';
import type { KeyPath } from '../config/schema-issues.ts';
import { admit } from '../pipeline/admit.ts';
import { build } from '../pipeline/build.ts';
import { PostBudget } from '../pipeline/post-budget.ts';
import { UriReader } from '../pipeline/uri-reader.ts';
import { SinkError } from '../protocol/errors.ts';
import type { FieldValue } from '../protocol/posted-form.ts';
import { createLocalResolvers, splitUri } from '../resolver/resolvers.ts';
import type { NamedForm } from './form.ts';
import { operationOf, submissionOf } from './submission.ts';

const SAMPLE_FILE = {
  filename: 'sample',
  contentType: 'text/plain',
  bytes: Buffer.from('1'),
  size: 1,
  charset: 'utf-8',
};

/** Builds the form's request from sample values, without the network, and gives the first place that fails. */
export async function tryForm(form: NamedForm, config: Config): Promise<{ key: KeyPath; message: string } | undefined> {
  const resolvers = createLocalResolvers(config);
  const isRemote = (uri = ''): boolean => {
    const { scheme } = splitUri(uri);
    return (
      uri === 'self' ||
      scheme === 'http' ||
      scheme === 'https' ||
      (config.resolvers.has(scheme) && !resolvers.has(scheme))
    );
  };
  if (isRemote(form.settings.template)) return undefined;
  const sample = (field: string): FieldValue[] => {
    const { kind } = form.rules.get(field)?.format ?? {};
    return [kind === 'file' ? SAMPLE_FILE : kind === 'checkbox' ? 'true' : '1'];
  };
  // What a conditional removal takes away may be there whenever a later operation needs it.
  const triable = [...form.settings.operations.entries()].filter(
    ([, { action, when, valueType, templateType, template }]) =>
      !(action === 'remove' && when !== undefined) &&
      valueType === 'text' &&
      !(templateType === 'uri' && isRemote(template)),
  );
  const failure = async (count: number): Promise<string | undefined> => {
    const operations = triable.slice(0, count).map(([, operation]) => operationOf(operation, sample));
    const budget = new PostBudget(config.settings.limits);
    try {
      await build(
        admit(submissionOf(form, form.target.settings.url, operations), config),
        new UriReader(resolvers, {}, budget),
        budget,
      );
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
