import { SinkError } from '#shared/base/result/errors.ts';
import { errorResult, type Result } from '#shared/base/result/result.ts';
import { silentLogger } from '#shared/base/telemetry/log.ts';
import type { PostedField, PostedForm } from '#shared/content/post/posted-form.ts';
import { rulesOf } from '#shared/content/validation/rules.ts';
import { Journal } from '#shared/features/flow/journal.ts';
import { runFlow } from '#shared/features/flow/run.ts';
import { inLanguage } from '#shared/features/form/in-language.ts';
import { hasNoTarget, type NamedForm } from '#shared/features/named-form/named-form.ts';
import { withListedOptions } from '#shared/features/options/listed-options.ts';
import { resultWithoutTarget } from '#shared/features/posting/without-target.ts';
import type { Dispatcher } from '#shared/features/request/dispatcher.ts';
import { submissionIn } from '#shared/features/request/submission.ts';
import { validateWithScripts } from '#shared/features/script/form-scripts.ts';
import type { Mail } from '#shared/io/mail/mail.ts';
import type { Reply } from '#shared/io/target/request.ts';
import type { Config } from '#shared/project/config.ts';
import { Runtime } from '#shared/project/runtime.ts';
import { admit } from '#shared/sending/admit/admit.ts';
import { buildRequest } from '#shared/sending/build/build.ts';
import { expectationOf, extract } from '#shared/sending/extract/extract.ts';
import { withRecord } from '../preview/as-page.ts';
import { mailsOf } from '../preview/mails.ts';
import { authorAsVisitor } from '../preview/stand-in.ts';
import { compareMails } from './compare-mails.ts';
import { comparePages } from './compare-pages.ts';
import { compareRequest, lowerCaseNames, type Sent } from './compare-request.ts';
import { differences } from './differences.ts';
import type { Case } from './schema.ts';

/** Runs one case through the real pipeline with canned replies, and lists what differs from its expectations. */
export async function runCase(example: Case, form: NamedForm, config: Config): Promise<string[]> {
  const sent = new Map<string, Sent>();
  const runtime = new Runtime(config, silentLogger(), {
    send: async ({ url }) =>
      replyOf(example.reads[url.pathname + url.search] ?? { status: 404, headers: {}, body: '' }, url),
    close: async () => undefined,
  });
  const seen: string[] = [];
  const diagnoses: string[] = [];
  const { result, mails } = await play(example, form, runtime, sent, seen, (diagnosis) => diagnoses.push(diagnosis))
    .catch((error: unknown) => {
      if (!(error instanceof SinkError)) throw error;
      if (error.details.diagnosis) diagnoses.push(error.details.diagnosis);
      return { result: errorResult(error), mails: [] };
    })
    .finally(() => runtime.close());
  const unknown = Object.keys(example.fields).filter((name) => rulesOf(form.rules, name) === undefined);
  const strangers = Object.keys(example.steps).filter(
    (callName) => !form.steps.some(({ name }) => name === callName.split(/[[/]/)[0]),
  );
  const ofSteps = Object.entries(example.steps).map(async ([callName, { request }]) =>
    (await compareRequest(sent.get(callName), request, config.limits)).map((line) => `steps.${callName}.${line}`),
  );
  const misfits = differences('result', result, example.result);
  const found = [
    ...unknown.map((name) => `fields.${name}: the form has no such field`),
    ...strangers.map((name) => `steps.${name}: the form has no such step`),
    ...seen,
    ...(await compareRequest([...sent.values()][0], example.request, config.limits)),
    ...(await Promise.all(ofSteps)).flat(),
    ...compareMails(mails, example.mails),
    ...misfits,
    ...(misfits.length > 0 && result.message ? [`The result's message: ${result.message}`] : []),
  ];
  return found.length > 0 ? [...found, ...diagnoses.flatMap((diagnosis) => diagnosis.split('\n'))] : [];
}

/** It adds the writes to `sent`, and to `seen` what differs in the pages that the visitor sees. */
async function play(
  example: Case,
  form: NamedForm,
  runtime: Runtime,
  sent: Map<string, Sent>,
  seen: string[],
  onDiagnosis: (diagnosis: string) => void,
): Promise<{ result: Result; mails: Mail[] }> {
  const { config } = runtime;
  const cannedFor = (callName: string): Case['steps'][string] | undefined =>
    example.steps[callName] ?? example.steps[callName.replace(/\[\d+\]/g, '')];
  const dispatcher: Dispatcher = {
    // Straight to the canned reply, even where the target would be queued.
    async send(request, plan, callName) {
      sent.set(callName, { request, profile: plan.profileIn });
      const reply = replyOf(cannedFor(callName)?.reply ?? example.reply, request.url);
      return { reply, ...extract(expectationOf(plan), request, reply, config.limits) };
    },
    query: async ({ commands, readOnly }, callName) =>
      commands.map(({ ifNone }) => {
        const { rows } = cannedFor(callName) ?? {};
        const count = rows?.length ?? (readOnly ? 0 : 1);
        if (count === 0 && ifNone) throw ifNone;
        return { rows: rows ?? [], count };
      }),
  };
  const visitor = authorAsVisitor(form, config, { claims: example.user });
  const language = form.languages.find((tag) => tag === example.language) ?? form.settings.language;
  let posted: PostedForm = { fields: fieldsOf(example), unreadable: [] };
  if (example.prefilled) {
    const page = await withRecord(inLanguage(form, language), posted.fields, runtime, visitor);
    posted = page.posted;
    for (const [name, values = []] of Object.entries(example.prefilled))
      seen.push(...differences(`prefilled.${name}`, page.record?.values.get(name), values));
  }
  const context = { needs: runtime, visitor, language };
  const listed = await withListedOptions(form, runtime, visitor, language);
  seen.push(...comparePages(example, listed, posted, language));
  const scope = await validateWithScripts(listed, posted, context);
  const write = async (): Promise<{ result: Result }> => {
    if (hasNoTarget(form)) return { result: resultWithoutTarget(form, scope, config) };
    if (form.request === undefined)
      return runFlow(form, scope, { ...context, dispatcher, journal: new Journal(runtime), onDiagnosis });
    const plan = admit(submissionIn(scope, form.request, config, language), config);
    return dispatcher.send(await buildRequest(plan, runtime, visitor), plan, '');
  };
  const { result } = await write();
  return { result, mails: mailsOf({ form, scope, language, result }, config).map(({ mail }) => mail) };
}

function fieldsOf({ fields }: Case): PostedField[] {
  return Object.entries(fields).flatMap(([name, values = ['']]) =>
    values.map((value) => {
      if (typeof value === 'string') return { name, value };
      const bytes = Buffer.from(value.content);
      return { name, value: { ...value, bytes, size: bytes.length, charset: 'utf-8' } };
    }),
  );
}

function replyOf({ status, headers, body }: Case['reply'], url: URL): Reply {
  return { status, headers: lowerCaseNames(headers), url, body: Buffer.from(String(body)) };
}
