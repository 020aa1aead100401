import { canPretend, standInVisitor } from '#shared/authoring/preview/stand-in.ts';
import { type MetPage, placeErrors, walk } from '#shared/authoring/preview/walk.ts';
import { badParameter, type FieldError } from '#shared/base/result/errors.ts';
import { errorResult } from '#shared/base/result/result.ts';
import { type Html, html } from '#shared/base/text/html.ts';
import { quote } from '#shared/base/text/wording.ts';
import { namesIn, type PageDescription } from '#shared/content/description/pages.ts';
import type { PostedForm } from '#shared/content/post/posted-form.ts';
import { describeForm } from '#shared/features/form/describe.ts';
import { entriesOf, initialEntries } from '#shared/features/form/entries.ts';
import { inLanguage } from '#shared/features/form/in-language.ts';
import type { NamedForm } from '#shared/features/named-form/named-form.ts';
import { withListedOptions } from '#shared/features/options/listed-options.ts';
import { openRecord } from '#shared/features/prefill/open-record.ts';
import { USER } from '#shared/io/identity/user.ts';
import { referencesOfUrl } from '#shared/io/target/url-template.ts';
import type { Runtime } from '#shared/project/runtime.ts';
import { formMarkup } from '../../sink/pages/form-markup.ts';
import { select } from '../pages/shell.ts';
import { hint, sourceField, workbenchPage } from './page.ts';
import type { SampleReply } from './trace.ts';
import { refusal, traceForm } from './trace.ts';

interface Choice {
  readonly form?: unknown;
  readonly given?: unknown;
  readonly status?: unknown;
  readonly reply?: unknown;
}

export async function namedFormPage(runtime: Runtime, choice: Choice, posted?: PostedForm): Promise<Html> {
  const { forms } = runtime.config;
  const form = forms.get(String(choice.form)) ?? [...forms.values()][0];
  if (form === undefined)
    return workbenchPage('/workbench', 'The project has no named forms.', hint('Nothing to show.'));

  const takesGiven = [form.settings.access, form.prefill, form.settings.steps].some((key) => key !== undefined);
  const given = takesGiven && typeof choice.given === 'string' ? choice.given : '';
  const sample = {
    status: typeof choice.status === 'string' ? choice.status : '200',
    body: typeof choice.reply === 'string' ? choice.reply : '',
  };
  const chooser = html`<form class="toolbar" action="/workbench">${select('Form', 'form', forms.keys(), form.name)}${
    takesGiven && sourceField('Claims, step values and hidden fields, one name=value a line', 'given', given, 2)
  }${form.request?.reply && sampleFields(sample)}<button class="secondary">Open</button></form>`;
  const { input, outcome } = await tryForm(form, given, sample, runtime, posted).catch((error: unknown) => ({
    input: undefined,
    outcome: refusal(error).markup,
  }));
  return workbenchPage('/workbench', [chooser, input], outcome);
}

async function tryForm(
  declared: NamedForm,
  given: string,
  sample: SampleReply,
  runtime: Runtime,
  posted?: PostedForm,
): Promise<{ input: Html; outcome: Html }> {
  const pretended = readPretended(given, declared);
  const visitor = standInVisitor(declared, runtime.config, pretended);
  const form = await withListedOptions(inLanguage(declared, declared.settings.language), runtime, visitor);
  const { language } = form.settings;
  const trace = posted && (await traceForm(form, posted, runtime, visitor, pretended, sample));
  const initial = initialEntries(form, new URLSearchParams([...pretended]));
  const opens =
    posted === undefined &&
    form.prefill &&
    referencesOfUrl(form.prefill.url).every((name) => name.startsWith(USER) || pretended.has(name));
  const record = opens && form.prefill ? await openRecord(form, form.prefill, initial, runtime, visitor) : undefined;
  const { fields, texts, pages, ...rest } = describeForm(form, language);
  const view = {
    // An author must be able to fill in what a page's query would.
    description: {
      ...rest,
      proofOfWork: false,
      fields: fields.map((field) => ({ ...field, hidden: false })),
      pages: pages && withUnplaced(pages, form),
      texts: { ...texts, submit: 'Preview' },
    },
    entries: posted ? entriesOf(form, posted) : new Map([...initial, ...(record?.values ?? [])]),
    tokens: {},
    honeypot: false,
    result: trace?.error?.details.errors && errorResult(trace.error),
  };
  const route =
    posted && form.settings.pages && routeMarkup(walk(form, posted, language).pages, trace?.error?.details.errors);
  return {
    input: formMarkup(view, 'fs'),
    outcome: trace ? html`${route}${trace.markup}` : hint('Fill in the form to see what a post would do.'),
  };
}

/** Hidden fields are on no page. */
function withUnplaced(pages: readonly PageDescription[], { rules }: NamedForm): PageDescription[] {
  const placed = new Set(pages.flatMap(({ blocks }) => namesIn(blocks)));
  const blocks = [...rules.keys()].filter((name) => !placed.has(name)).map((name) => ({ names: [name] }));
  return [{ blocks }, ...pages];
}

function routeMarkup(pages: readonly MetPage[], errors: readonly FieldError[] | undefined): Html {
  const titles = pages.map(({ title }) => title).join(' → ');
  return html`<p id="pages">Pages: ${titles}</p>${placeErrors(pages, errors).map((line) => html`<p>${line}</p>`)}`;
}

function readPretended(given: string, form: NamedForm): Map<string, string> {
  const lines = given.split('\n').filter((line) => line.trim() !== '');
  return new Map(
    lines.map((line) => {
      const [name = '', value] = line.split(/=(.*)/s).map((part) => part.trim());
      if (value !== undefined && (canPretend(form, name) || form.settings.fields[name]?.hidden)) return [name, value];
      throw badParameter(
        `Expected user.<claim>=value, <step>.<name>=value or a hidden field, not ${quote(line.trim())}.`,
      );
    }),
  );
}

function sampleFields({ status, body }: SampleReply): Html {
  return html`${sourceField('A sample reply, to see what the form makes of it', 'reply', body, 2)}<label class="choice"><span>Its status</span><input name="status" size="3" inputmode="numeric" value="${status}"></label>`;
}
