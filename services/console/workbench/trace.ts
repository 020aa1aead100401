import { diffLines } from 'diff';
import { assumedSuccess } from '#shared/authoring/preview/assumed-result.ts';
import { describeKept } from '#shared/authoring/preview/describe-kept.ts';
import { type EndedPost, mailsOf } from '#shared/authoring/preview/mails.ts';
import { previewFlow } from '#shared/authoring/preview/preview-flow.ts';
import { describeExtraction } from '#shared/authoring/preview/send.ts';
import { SinkError, validationFailed } from '#shared/base/result/errors.ts';
import type { Result } from '#shared/base/result/result.ts';
import { type Html, html } from '#shared/base/text/html.ts';
import type { PostedForm } from '#shared/content/post/posted-form.ts';
import { hasNoTarget, type NamedForm } from '#shared/features/named-form/named-form.ts';
import { resultWithoutTarget } from '#shared/features/posting/without-target.ts';
import { submissionIn } from '#shared/features/request/submission.ts';
import { validateWithScripts } from '#shared/features/script/form-scripts.ts';
import type { Visitor } from '#shared/io/identity/visitor.ts';
import { describeMail } from '#shared/io/mail/mail.ts';
import { describeRequest } from '#shared/io/target/describe-request.ts';
import type { Runtime } from '#shared/project/runtime.ts';
import { admit } from '#shared/sending/admit/admit.ts';
import { buildRequest } from '#shared/sending/build/build.ts';
import { expectationOf, extract } from '#shared/sending/extract/extract.ts';
import type { Submission } from '#shared/sending/submission/submission.ts';
import { layOut } from './layout-document.ts';

const LONGEST_REQUEST = 100_000;

/** What an author says that the target would answer. */
export interface SampleReply {
  readonly status: string;
  readonly body: string;
}

interface Trace {
  readonly markup: Html;
  readonly error?: SinkError;
}

/** For a flow: its reads are made, and each write is shown. */
export async function traceForm(
  form: NamedForm,
  posted: PostedForm,
  runtime: Runtime,
  visitor: Visitor,
  pretended: ReadonlyMap<string, string>,
  sample: SampleReply,
): Promise<Trace> {
  const {
    request,
    settings: { language },
  } = form;
  const steps: Html[] = [];
  try {
    const scope = await validateWithScripts(form, posted, { needs: runtime, visitor, language });
    const after = (result: Result = assumedSuccess(form)): Html[] =>
      keptAndMailed({ form, scope, language, result }, runtime);
    if (hasNoTarget(form))
      return { markup: html`<ol class="steps">${after(resultWithoutTarget(form, scope, runtime.config))}</ol>` };
    if (request)
      return await traceSubmission(async () => submissionIn(scope, request, runtime, language), runtime, sample, after);
    const { writes, result, diagnosis } = await previewFlow(form, scope, runtime, visitor, pretended);
    for (const { callName, text } of writes) steps.push(textStep(html`<code>${callName}</code>, not sent`, text));
    if (result.code) throw new SinkError(result.code, result.message ?? '', { ...result, diagnosis });
    return { markup: html`<ol class="steps">${steps}${after(result)}</ol>` };
  } catch (error) {
    return refusal(error, steps);
  }
}

function keptAndMailed(post: EndedPost, { config }: Runtime): Html[] {
  const kept = describeKept(post.form, post.scope);
  const mails = mailsOf(post, config).map(({ kind, mail }) => textStep(`${kind}, not sent`, describeMail(mail)));
  return kept ? [textStep(kept.title, kept.text), ...mails] : mails;
}

function textStep(title: Html | string, text: string): Html {
  return html`<li><h3>${title}</h3><pre class="panel">${shortened(text)}</pre></li>`;
}

/** Builds a post's request without sending it, and shows what each operation did on the way. `after` adds what follows it. */
export async function traceSubmission(
  interpret: () => Promise<Submission>,
  runtime: Runtime,
  sample?: SampleReply,
  after?: (result?: Result) => Html[],
): Promise<Trace> {
  const steps: Html[] = [];
  let previous = '';
  try {
    const plan = admit(await interpret(), runtime);
    const request = await buildRequest(plan, runtime, {}, (document, operation) => {
      const current = layOut(document.serialise());
      const title = operation ? html`${operation.action} <code>${operation.attribute}</code>` : 'Template';
      steps.push(
        html`<li><h3>${title}</h3>${operation ? difference(previous, current) : html`<pre class="panel">${current}</pre>`}</li>`,
      );
      previous = current;
    });
    steps.push(
      html`<li><h3>Request, not sent</h3><pre class="panel" id="request">${shortened(describeRequest(request))}</pre></li>`,
    );
    if (sample === undefined || sample.body.trim() === '')
      return { markup: html`<ol class="steps">${steps}${after?.()}</ol>` };
    const reply = {
      status: Number(sample.status) || 200,
      headers: {},
      url: request.url,
      body: Buffer.from(sample.body),
    };
    const read = extract(expectationOf(plan), request, reply, runtime.limits);
    steps.push(
      html`<li><h3>The sample reply, as the form reads it</h3><pre class="panel" id="reply">${describeExtraction(read)}</pre></li>`,
    );
    return {
      markup: html`<ol class="steps">${steps}${after?.(read.result)}</ol>`,
      error: read.result.errors && validationFailed(read.result.errors),
    };
  } catch (error) {
    return refusal(error, steps);
  }
}

export function refusal(error: unknown, steps: readonly Html[] = []): Trace {
  if (!(error instanceof SinkError)) throw error;
  const { diagnosis } = error.details;
  return {
    error,
    markup: html`<ol class="steps">${steps}<li><h3>Refused: <code>${error.code}</code></h3><p class="fs-summary">${error.message}</p>${diagnosis && html`<pre class="panel">${diagnosis}</pre>`}</li></ol>`,
  };
}

function shortened(text: string): string {
  return text.length > LONGEST_REQUEST ? `${text.slice(0, LONGEST_REQUEST)}…` : text;
}

function difference(before: string, after: string): Html {
  if (before === after) return html`<p class="muted">No change.</p>`;
  const changes = diffLines(before, after, { timeout: 1000 }) ?? [{ value: after, added: false, removed: false }];
  const parts = changes.map(({ value, added, removed }) => {
    if (added) return html`<ins>${value}</ins>`;
    if (removed) return html`<del>${value}</del>`;
    const lines = value.split(/(?<=\n)/);
    return html`<span>${lines.length > 5 ? [...lines.slice(0, 2), '  ⋯\n', ...lines.slice(-2)] : lines}</span>`;
  });
  return html`<pre class="panel diff">${parts}</pre>`;
}
