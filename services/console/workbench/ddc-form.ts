import { ddcFormsIn, type HtmlControl } from '#shared/authoring/html-form/forms.ts';
import { interpretAsAuthor } from '#shared/authoring/preview/ddc-as-author.ts';
import { type Html, html } from '#shared/base/text/html.ts';
import { type PostedForm, textField } from '#shared/content/post/posted-form.ts';
import type { Runtime } from '#shared/project/runtime.ts';
import { attributes } from '../../sink/pages/controls.ts';
import { hiddenFields } from '../pages/shell.ts';
import { hint, sourceField, workbenchPage } from './page.ts';
import { traceSubmission } from './trace.ts';

/** The pasted HTML is only parsed. None of it becomes markup of this page. */
export async function ddcFormPage(runtime: Runtime, posted?: PostedForm): Promise<Html> {
  const pasted = (posted && textField(posted, 'html')) ?? '';
  const filled = posted && textField(posted, 'filled');
  const forms = ddcFormsIn(/<form[\s>]/i.test(pasted) ? pasted : `<form>${pasted}</form>`);
  const trace =
    posted && filled !== undefined
      ? await traceSubmission(async () => interpretAsAuthor(posted.fields), runtime)
      : undefined;

  const editors = forms.map(({ controls }, index) => {
    const entered = filled === String(index) ? [...(posted?.fields ?? [])] : undefined;
    const valueFor = ({ name, value, type }: HtmlControl): string | undefined => {
      const position =
        entered?.findIndex((field) => field.name === name && (!isToggle(type) || field.value === value)) ?? -1;
      const [field] = position < 0 ? [] : (entered?.splice(position, 1) ?? []);
      return typeof field?.value === 'string' ? field.value : undefined;
    };
    const fields = controls.map((control) => editor(control, entered ? valueFor(control) : initialValue(control)));
    return html`<form class="fs-form ddc" method="post" enctype="multipart/form-data"><h3>Form ${index + 1}</h3>${hiddenFields({ html: pasted, filled: index })}${fields}<button class="fs-button">Preview</button></form>`;
  });
  const paste = html`<form class="fs-form" method="post" enctype="multipart/form-data">${sourceField("A form's HTML", 'html', pasted)}<button class="secondary">Read its fields</button></form>`;
  const nothing =
    pasted !== '' && forms.length === 0 ? 'That HTML has no ddc.* fields.' : 'Paste a form, and fill in its fields.';
  return workbenchPage('/workbench/ddc', [paste, editors], trace?.markup ?? hint(nothing));
}

function initialValue({ type, checked, value }: HtmlControl): string | undefined {
  return isToggle(type) && !checked ? undefined : value;
}

function isToggle(type: string): boolean {
  return type === 'checkbox' || type === 'radio' || type === 'submit';
}

function editor({ name, value, type }: HtmlControl, current: string | undefined): Html {
  const label = html`<code>${name}</code>`;
  if (isToggle(type)) {
    return html`<label class="fs-field fs-option"><input${attributes({ type: 'checkbox', name, value, checked: current !== undefined })}><span>${label} = ${value}</span></label>`;
  }
  const multiline = type === 'textarea' || current?.includes('\n');
  const control = multiline
    ? html`<textarea name="${name}" rows="3">\n${current}</textarea>`
    : html`<input${attributes(type === 'file' ? { type, name } : { name, value: current })}>`;
  return html`<label class="fs-field">${label}<span class="fs-control">${control}</span></label>`;
}
