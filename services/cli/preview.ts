import { readFileSync } from 'node:fs';
import { basename } from 'node:path';
import { lookup } from 'mime-types';
import { interpretAsAuthor } from '#shared/authoring/preview/ddc-as-author.ts';
import { previewFlow } from '#shared/authoring/preview/preview-flow.ts';
import { canPretend, standInVisitor } from '#shared/authoring/preview/stand-in.ts';
import { SinkError } from '#shared/base/result/errors.ts';
import { describeFileError } from '#shared/base/settings/files.ts';
import { silentLogger } from '#shared/base/telemetry/log.ts';
import { unknownName } from '#shared/base/text/wording.ts';
import type { PostedField, Upload } from '#shared/content/post/posted-form.ts';
import { rulesOf } from '#shared/content/validation/rules.ts';
import type { NamedForm } from '#shared/features/named-form/named-form.ts';
import { withListedOptions } from '#shared/features/options/listed-options.ts';
import { submissionIn } from '#shared/features/request/submission.ts';
import { validateWithScripts } from '#shared/features/script/form-scripts.ts';
import type { Visitor } from '#shared/io/identity/visitor.ts';
import { describeRequest } from '#shared/io/target/describe-request.ts';
import { loadConfig } from '#shared/project/load.ts';
import { Runtime } from '#shared/project/runtime.ts';
import { admit } from '#shared/sending/admit/admit.ts';
import { buildRequest } from '#shared/sending/build/build.ts';
import type { Submission } from '#shared/sending/submission/submission.ts';
import { type ConfigOption, parseAssignments, requireForm, UsageError } from './usage.ts';

export async function preview(first: string, rest: readonly string[], options: ConfigOption): Promise<void> {
  const config = await loadConfig(options.config);
  const runtime = new Runtime(config, silentLogger());
  try {
    const assignments = parseAssignments(first.includes('=') ? [first, ...rest] : rest);
    if (first.includes('='))
      await print(interpretAsAuthor(assignments.map(([name, value]) => ({ name, value }))), runtime, {});
    else await previewForm(requireForm(config, first), assignments, runtime);
  } finally {
    await runtime.close();
  }
}

async function previewForm(
  declared: NamedForm,
  assignments: readonly (readonly [string, string])[],
  runtime: Runtime,
): Promise<void> {
  const { rules, request, settings } = declared;
  const fields: PostedField[] = [];
  const pretended = new Map<string, string>();
  for (const [name, value] of assignments) {
    const format = rulesOf(rules, name)?.format;
    if (format) fields.push({ name, value: format.kind === 'file' ? readUpload(value.replace(/^@/, '')) : value });
    else if (canPretend(declared, name)) pretended.set(name, value);
    else throw new UsageError(unknownName('field', name, rules.keys()));
  }
  const visitor = standInVisitor(declared, runtime.config, pretended);
  const form = await withListedOptions(declared, runtime, visitor);
  const scope = await validateWithScripts(
    form,
    { fields, unreadable: [] },
    { needs: runtime, visitor, language: settings.language },
  );
  if (request) return print(submissionIn(scope, request, runtime.targets, settings.language), runtime, visitor);
  const { writes, result } = await previewFlow(form, scope, runtime, visitor, pretended);
  console.log(writes.map(({ callName, text }) => `# ${callName}\n${text}`).join('\n\n'));
  if (result.code) throw new SinkError(result.code, result.message ?? '');
}

async function print(submission: Submission, runtime: Runtime, visitor: Visitor): Promise<void> {
  console.log(describeRequest(await buildRequest(admit(submission, runtime.config), runtime, visitor)));
}

function readUpload(path: string): Upload {
  try {
    const bytes = readFileSync(path);
    return {
      filename: basename(path),
      contentType: lookup(path) || 'application/octet-stream',
      bytes,
      size: bytes.length,
      charset: 'utf-8',
    };
  } catch (error) {
    throw new UsageError(`${path} ${describeFileError(error)}.`);
  }
}
