import { type Html, html } from '#shared/base/text/html.ts';
import { type FormDescription, findField } from '#shared/content/description/description.ts';
import type { Block, PageDescription } from '#shared/content/description/pages.ts';
import { type Answers, answerInWords } from '#shared/features/form/answers.ts';
import { idsIn } from './ids.ts';

interface ReviewedPage extends PageDescription {
  readonly link: string;
}

/** The answers in words, each with a link to its field. */
export function reviewMarkup(
  pages: readonly ReviewedPage[],
  { fields, texts }: FormDescription,
  answers: Answers,
  idPrefix: string,
): Html {
  const idOf = idsIn(fields, idPrefix);
  const row = (name: string, link: string): Html[] => {
    const field = findField(fields, name);
    if (field === undefined || field.hidden || !answers.check.isVisible(name)) return [];
    const lines = answerInWords(field, answers);
    const words =
      lines.length > 0
        ? lines.map((line) => html`<p dir="auto">${line}</p>`)
        : html`<p class="fs-note">${texts.notAnswered}</p>`;
    return [
      html`<div><dt>${field.label}</dt><dd>${words}</dd>
<dd class="fs-change"><a href="${link}#${idOf(name)}" data-turn="${name}">${texts.change}<span class="fs-unseen">: ${field.label}</span></a></dd></div>`,
    ];
  };
  const lists = (blocks: readonly Block[], link: string): Html[] => {
    const parts: Html[] = [];
    const rows: Html[] = [];
    const endList = (): void => {
      if (rows.length > 0) parts.push(html`<dl class="fs-answers">${rows.splice(0)}</dl>`);
    };
    for (const block of blocks) {
      if ('names' in block) rows.push(...block.names.flatMap((name) => row(name, link)));
      if (!('section' in block)) continue;
      endList();
      const inner = lists(block.blocks, link);
      if (inner.length > 0) parts.push(html`<h4>${block.section}</h4>${inner}`);
    }
    endList();
    return parts;
  };
  return html`<div class="fs-review">${pages.map(({ title = texts.yourAnswers, blocks, link }) => {
    const parts = lists(blocks, link);
    return parts.length > 0 && html`<h3>${title}</h3>${parts}`;
  })}</div>`;
}
