import { type Html, html } from '#shared/base/text/html.ts';
import type { FormDescription } from '#shared/content/description/description.ts';
import { type FormView, formMarkup } from './form-markup.ts';
import { layout } from './layout.ts';

interface Frame {
  readonly description: FormDescription;
  /** Of the place in a long form. */
  readonly heading?: string;
  readonly hasFailed: boolean;
}

export function formPage(view: FormView, visit: { readonly root: string }): Html {
  return framedForm(
    { description: view.description, hasFailed: view.result !== undefined },
    formMarkup(view, 'fs'),
    visit,
  );
}

export function framedForm(
  { description, heading, hasFailed }: Frame,
  content: Html,
  { root }: { readonly root: string },
): Html {
  const { title, introduction, language, direction, texts } = description;
  const head = html`<script src="${root}assets/formsink-form.js" defer></script>`;
  const whole = heading ? `${heading} – ${title}` : title;
  return layout(
    { title: hasFailed ? `${texts.error}: ${whole}` : whole, root, language, direction, head },
    html`<main class="fs-card">
<h1>${title}</h1>
${introduction && html`<p class="fs-introduction">${introduction}</p>`}
<formsink-form lang="${language}">${content}</formsink-form>
</main>`,
  );
}
