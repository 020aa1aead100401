import { canPretend, standInVisitor } from '#shared/authoring/preview/stand-in.ts';
import { badParameter } from '#shared/base/result/errors.ts';
import { errorResult } from '#shared/base/result/result.ts';
import { type Html, html } from '#shared/base/text/html.ts';
import { quote } from '#shared/base/text/wording.ts';
import type { PostedForm } from '#shared/content/post/posted-form.ts';
import { describeForm } from '#shared/features/form/describe.ts';
import { entriesOf, initialEntries } from '#shared/features/form/entries.ts';
import type { NamedForm } from '#shared/features/named-form/named-form.ts';
import { withListedOptions } from '#shared/features/options/listed-options.ts';
import type { Runtime } from '#shared/project/runtime.ts';
import { formMarkup } from '../../sink/pages/form-markup.ts';
import { select } from '../pages/shell.ts';
import { hint, sourceField, workbenchPage } from './page.ts';
import { refusal, traceForm } from './trace.ts';

interface Choice {
  readonly form?: unknown;
  readonly given?: unknown;
}

export async function namedFormPage(runtime: Runtime, choice: Choice, posted?: PostedForm): Promise<Html> {
  const { forms } = runtime.config;
  const form = forms.get(String(choice.form)) ?? [...forms.values()][0];
  if (form === undefined)
    return workbenchPage('/workbench', 'The project has no named forms.', hint('Nothing to show.'));

  const takesGiven = form.settings.access !== undefined || form.steps.length > 0;
  const given = takesGiven && typeof choice.given === 'string' ? choice.given : '';
  const chooser = html`<form class="toolbar" action="/workbench">${select('Form', 'form', forms.keys(), form.name)}${
    takesGiven && sourceField('Claims and step values, one name=value a line', 'given', given, 2)
  }<button class="secondary">Open</button></form>`;
  const { input, outcome } = await tryForm(form, given, runtime, posted).catch((error: unknown) => ({
    input: undefined,
    outcome: refusal(error).markup,
  }));
  return workbenchPage('/workbench', [chooser, input], outcome);
}

async function tryForm(
  declared: NamedForm,
  given: string,
  runtime: Runtime,
  posted?: PostedForm,
): Promise<{ input: Html; outcome: Html }> {
  const pretended = readPretended(given, declared);
  const visitor = standInVisitor(declared, runtime.config, pretended);
  const form = await withListedOptions(declared, runtime, visitor);
  const { language } = form.settings;
  const trace = posted && (await traceForm(form, posted, runtime, visitor, pretended));
  const { fields, texts, ...rest } = describeForm(form, language);
  const view = {
    // An author must be able to fill in what a page's query would.
    description: {
      ...rest,
      proofOfWork: false,
      fields: fields.map((field) => ({ ...field, hidden: false })),
      texts: { ...texts, submit: 'Preview' },
    },
    entries: posted ? entriesOf(form, posted) : initialEntries(form, new URLSearchParams()),
    tokens: {},
    honeypot: false,
    result: trace?.error?.details.errors && errorResult(trace.error),
  };
  return {
    input: formMarkup(view, 'fs'),
    outcome: trace?.markup ?? hint('Fill in the form to see what each operation does.'),
  };
}

function readPretended(given: string, form: NamedForm): Map<string, string> {
  const lines = given.split('\n').filter((line) => line.trim() !== '');
  return new Map(
    lines.map((line) => {
      const [name = '', value] = line.split(/=(.*)/s).map((part) => part.trim());
      if (value !== undefined && canPretend(form, name)) return [name, value];
      throw badParameter(`Expected user.<claim>=value or <step>.<name>=value, not ${quote(line.trim())}.`);
    }),
  );
}
