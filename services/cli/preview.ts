import { readFileSync } from 'node:fs';
import { basename } from 'node:path';
import { lookup } from 'mime-types';
import { withRecord } from '#shared/authoring/preview/as-page.ts';
import { assumedSuccess } from '#shared/authoring/preview/assumed-result.ts';
import { interpretAsAuthor } from '#shared/authoring/preview/ddc-as-author.ts';
import { describeKept } from '#shared/authoring/preview/describe-kept.ts';
import { mailsOf, sendAtOnce } from '#shared/authoring/preview/mails.ts';
import { previewFlow } from '#shared/authoring/preview/preview-flow.ts';
import { sendingDispatcher } from '#shared/authoring/preview/send.ts';
import { canPretend, standInVisitor } from '#shared/authoring/preview/stand-in.ts';
import { placeErrors, walk } from '#shared/authoring/preview/walk.ts';
import { SinkError } from '#shared/base/result/errors.ts';
import type { Result } from '#shared/base/result/result.ts';
import { describeFileError } from '#shared/base/settings/files.ts';
import { describeProblem } from '#shared/base/settings/problem.ts';
import { silentLogger } from '#shared/base/telemetry/log.ts';
import { unknownName } from '#shared/base/text/wording.ts';
import type { PostedField, PostedForm, Upload } from '#shared/content/post/posted-form.ts';
import { rulesOf } from '#shared/content/validation/rules.ts';
import { Journal } from '#shared/features/flow/journal.ts';
import { runFlow } from '#shared/features/flow/run.ts';
import { inLanguage } from '#shared/features/form/in-language.ts';
import type { Scope } from '#shared/features/form/scope.ts';
import { hasNoTarget, type NamedForm } from '#shared/features/named-form/named-form.ts';
import { withListedOptions } from '#shared/features/options/listed-options.ts';
import { resultWithoutTarget } from '#shared/features/posting/without-target.ts';
import { submissionIn } from '#shared/features/request/submission.ts';
import { validateWithScripts } from '#shared/features/script/form-scripts.ts';
import { USER } from '#shared/io/identity/user.ts';
import type { Visitor } from '#shared/io/identity/visitor.ts';
import { describeMail } from '#shared/io/mail/mail.ts';
import { describeRequest } from '#shared/io/target/describe-request.ts';
import { loadConfig } from '#shared/project/load.ts';
import { Runtime } from '#shared/project/runtime.ts';
import { admit } from '#shared/sending/admit/admit.ts';
import { buildRequest } from '#shared/sending/build/build.ts';
import type { Submission } from '#shared/sending/submission/submission.ts';
import { type ConfigOption, parseAssignments, requireForm, UsageError } from './usage.ts';

interface Options extends ConfigOption {
  readonly send?: boolean;
}

type Assignments = readonly (readonly [name: string, value: string])[];

export async function preview(first: string, rest: readonly string[], options: Options): Promise<void> {
  const config = await loadConfig(options.config);
  for (const warning of config.warnings) console.error(describeProblem(warning));
  const runtime = new Runtime(config, silentLogger());
  try {
    if (first.includes('=')) {
      const fields = parseAssignments([first, ...rest]).map(([name, value]) => ({ name, value }));
      exitBy(await previewRequest(interpretAsAuthor(fields), runtime, {}, options));
    } else {
      await previewForm(requireForm(config, first), parseAssignments(rest), runtime, options);
    }
  } finally {
    await runtime.close();
  }
}

async function previewForm(
  declared: NamedForm,
  assignments: Assignments,
  runtime: Runtime,
  options: Options,
): Promise<void> {
  const { rules, settings } = declared;
  const { language } = settings;
  const fields: PostedField[] = [];
  const pretended = new Map<string, string>();
  for (const [name, value] of assignments) {
    const format = rulesOf(rules, name)?.format;
    if (format) fields.push({ name, value: format.kind === 'file' ? readUpload(value.replace(/^@/, '')) : value });
    else if (!canPretend(declared, name)) throw new UsageError(unknownName('field', name, rules.keys()));
    else if (options.send && !name.startsWith(USER))
      throw new UsageError(`With --send, ${name} comes from the target.`);
    else pretended.set(name, value);
  }
  const visitor = standInVisitor(declared, runtime.config, pretended, options.send ?? false);
  const form = await withListedOptions(inLanguage(declared, language), runtime, visitor);
  const { posted } = await withRecord(form, fields, runtime, visitor);
  const pages = settings.pages ? walk(form, posted, language).pages : [];
  if (settings.pages) console.log(`# Pages\n${pages.map(({ number, title }) => `${number}. ${title}\n`).join('')}`);
  try {
    const result = await previewPost({ form, posted, visitor, pretended }, runtime, options);
    for (const line of placeErrors(pages, result.errors)) console.error(line);
    exitBy(result);
  } catch (error) {
    if (error instanceof SinkError) for (const line of placeErrors(pages, error.details.errors)) console.error(line);
    throw error;
  }
}

interface Post {
  readonly form: NamedForm;
  readonly posted: PostedForm;
  readonly visitor: Visitor;
  readonly pretended: ReadonlyMap<string, string>;
}

/** Prints the post's writes, what is kept of it, and its mails. */
async function previewPost(post: Post, runtime: Runtime, options: Options): Promise<Result> {
  const { form, posted, visitor } = post;
  const { language } = form.settings;
  const scope = await validateWithScripts(form, posted, { needs: runtime, visitor, language });
  const result = await previewWrites(post, scope, runtime, options);
  let gap = hasNoTarget(form) ? '' : '\n';
  const print = (title: string, text: string): void => {
    console.log(`${gap}# ${title}\n${text}`);
    gap = '\n';
  };
  const kept = describeKept(form, scope);
  if (kept) print(kept.title, kept.text);
  for (const { kind, mail } of mailsOf({ form, scope, language, result }, runtime.config)) {
    print(kind, describeMail(mail));
    if (!options.send || runtime.mail === undefined) continue;
    const { isAccepted, lines } = await sendAtOnce(mail, runtime.mail);
    print("The mail server's answer", lines.join('\n'));
    if (!isAccepted) process.exitCode = 1;
  }
  return result;
}

async function previewWrites(
  { form, visitor, pretended }: Post,
  scope: Scope,
  runtime: Runtime,
  options: Options,
): Promise<Result> {
  const { request } = form;
  const { language } = form.settings;
  if (hasNoTarget(form)) return resultWithoutTarget(form, scope, runtime.config);
  if (request) {
    const submission = submissionIn(scope, request, runtime, language);
    return (await previewRequest(submission, runtime, visitor, options)) ?? assumedSuccess(form);
  }
  if (options.send) {
    const dispatcher = sendingDispatcher(runtime, visitor, ({ callName, text }) =>
      console.log(`## ${callName}\n${text}\n`),
    );
    const { result } = await runFlow(form, scope, {
      needs: runtime,
      visitor,
      language,
      dispatcher,
      journal: new Journal(runtime),
      onDiagnosis: console.error,
    });
    console.log(`## The form's result\n${JSON.stringify(result, null, 2)}`);
    return result;
  }
  const { writes, result, diagnosis } = await previewFlow(form, scope, runtime, visitor, pretended);
  console.log(writes.map(({ callName, text }) => `# ${callName}\n${text}`).join('\n\n'));
  if (result.code) throw new SinkError(result.code, result.message ?? '', { diagnosis, errors: result.errors });
  return result;
}

/** There is a result only with --send. */
async function previewRequest(
  submission: Submission,
  runtime: Runtime,
  visitor: Visitor,
  { send }: Options,
): Promise<Result | undefined> {
  const plan = admit(submission, runtime);
  const request = await buildRequest(plan, runtime, visitor);
  if (send)
    return (await sendingDispatcher(runtime, visitor, ({ text }) => console.log(text)).send(request, plan, '')).result;
  console.log(describeRequest(request));
  return undefined;
}

function exitBy(result: Result | undefined): void {
  if (result?.status === 'error') process.exitCode = 1;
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
