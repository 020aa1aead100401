import { authorAsVisitor } from '../../../shared/form/author.ts';
import { describeForm } from '../../../shared/form/describe.ts';
import { entriesOf, initialEntries } from '../../../shared/form/entries.ts';
import { withListedOptions } from '../../../shared/form/listed-options.ts';
import type { Runtime } from '../../../shared/pipeline/runtime.ts';
import type { PostedForm } from '../../../shared/protocol/posted-form.ts';
import { errorResult } from '../../../shared/protocol/result.ts';
import { type Html, html } from '../../../shared/text/html.ts';
import { formMarkup } from '../../sink/pages/form-markup.ts';
import { select } from '../pages/shell.ts';
import { hint, workbenchPage } from './page.ts';
import { traceForm } from './trace.ts';

export async function namedFormPage(runtime: Runtime, name: unknown, posted?: PostedForm): Promise<Html> {
  const { forms } = runtime.config;
  const declared = forms.get(String(name)) ?? [...forms.values()][0];
  if (declared === undefined)
    return workbenchPage('/workbench', 'The project has no named forms.', hint('Nothing to show.'));

  const visitor = authorAsVisitor(declared, runtime.config, { claims: {}, standIn: true });
  const form = await withListedOptions(declared, runtime, visitor);
  const { language } = form.settings;
  const trace = posted && (await traceForm(form, posted, runtime, visitor));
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
  const chooser = html`<form class="toolbar" action="/workbench">${select('Form', 'form', forms.keys(), form.name)}<button class="secondary">Open</button></form>`;
  return workbenchPage(
    '/workbench',
    [chooser, formMarkup(view, 'fs')],
    trace?.markup ?? hint('Fill in the form to see what each operation does.'),
  );
}
