import { type Html, html } from '#shared/base/text/html.ts';
import { type FormView, formMarkup } from './form-markup.ts';
import { layout } from './layout.ts';

export function formPage(view: FormView, { root }: { readonly root: string }): Html {
  const { title, introduction, language, texts } = view.description;
  const head = html`<script src="${root}assets/formsink-form.js" defer></script>`;
  return layout(
    { title: view.result ? `${texts.error}: ${title}` : title, root, language, head },
    html`<main class="fs-card">
<h1>${title}</h1>
${introduction && html`<p class="fs-introduction">${introduction}</p>`}
<formsink-form lang="${language}">${formMarkup(view, 'fs')}</formsink-form>
</main>`,
  );
}
