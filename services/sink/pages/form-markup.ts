import type { Result } from '#shared/base/result/result.ts';
import { type Html, type HtmlContent, html } from '#shared/base/text/html.ts';
import type { FieldDescription, FormDescription } from '#shared/content/description/description.ts';
import { messagesAt, summariseFailure } from '#shared/content/description/failure-summary.ts';
import type { Block, PageDescription } from '#shared/content/description/pages.ts';
import type { Entries } from '#shared/features/form/entries.ts';
import { HONEYPOT_FIELD } from '#shared/features/spam/spam.ts';
import { fieldMarkup } from './field.ts';
import { groupMarkup } from './group.ts';
import { idsIn } from './ids.ts';

export interface FormView {
  readonly description: FormDescription;
  readonly entries: Entries;
  readonly tokens: Readonly<Record<string, string>>;
  readonly honeypot: boolean;
  /** Present when a failed post is shown again. */
  readonly result?: Result;
  /** Whether the files among the entries are in a draft, and need not be chosen again. */
  readonly hasStoredFiles?: boolean;
  /** The fields that answers on other pages have made invisible. */
  readonly ruledOut?: readonly string[];
}

/** What one page of a long form has, in place of all the fields and a button. */
interface PageParts {
  readonly before: Html;
  readonly hasTitle: boolean;
  readonly blocks: readonly Block[];
  readonly review?: Html;
  readonly buttons: Html;
}

/** It has no action, so it posts to the page's own URL. `novalidate` leaves every message to formsink's rules. */
export function formMarkup(view: FormView, idPrefix: string, page?: PageParts): Html {
  const { description, entries, tokens, honeypot, result, hasStoredFiles, ruledOut } = view;
  const { fields, texts, proofOfWork, language, direction, pages } = description;
  const idOf = idsIn(fields, idPrefix);
  const markupOf = (field: FieldDescription): Html => {
    const { name } = field.rules;
    const error = messagesAt(name, result?.errors ?? []);
    const own = {
      field,
      id: idOf(name),
      entries: entries.get(name) ?? [],
      error,
      hasStoredFiles,
      isRuledOut: ruledOut?.includes(name),
    };
    return field.fields ? groupMarkup(own, texts, markupOf) : fieldMarkup(own, texts);
  };
  const shown = fields.filter(({ rules }) => rules.visible !== false);
  const named = (name: string): Html[] =>
    shown.filter(({ rules, hidden }) => rules.name === name && !hidden).map(markupOf);
  const blocks = page?.blocks ?? pages?.flatMap(blocksOfWhole);
  const content = blocks
    ? [blocksMarkup(blocks, named, page?.hasTitle ? 3 : 2), shown.filter(({ hidden }) => hidden).map(markupOf)]
    : shown.map(markupOf);
  return html`<form class="fs-form" lang="${language}" dir="${direction}" method="post" enctype="multipart/form-data" accept-charset="UTF-8" novalidate>
${result && summary(result, description, idOf)}
${page?.before}${content}${page?.review}
${Object.entries(tokens).map(([name, value]) => html`<input type="hidden" name="${name}" value="${value}">`)}
${honeypot && html`<div hidden><input name="${HONEYPOT_FIELD}" tabindex="-1" autocomplete="off"></div>`}
${proofOfWork && html`<noscript><p class="fs-error">${texts.needsScript}</p></noscript>`}
${page?.buttons ?? html`<button class="fs-button" type="submit">${texts.submit}</button>`}
</form>`;
}

/** Where all pages are shown at once, each is a section. */
function blocksOfWhole({ title, description, blocks }: PageDescription): readonly Block[] {
  const all = description === undefined ? blocks : [{ paragraph: description }, ...blocks];
  return title === undefined ? all : [{ section: title, blocks: all }];
}

function blocksMarkup(blocks: readonly Block[], named: (name: string) => Html[], level: number): HtmlContent {
  return blocks.map((block) => {
    if ('paragraph' in block) return html`<p>${block.paragraph}</p>\n`;
    if ('section' in block)
      return html`<fieldset class="fs-section"><legend><span class="fs-heading" role="heading" aria-level="${level}">${block.section}</span></legend>${blocksMarkup(block.blocks, named, level + 1)}</fieldset>\n`;
    return block.names.length > 1
      ? html`<div class="fs-beside">${block.names.map(named)}</div>\n`
      : block.names.map(named);
  });
}

function summary(result: Result, description: FormDescription, idOf: (name: string) => string): Html {
  const { title, paragraphs, entries } = summariseFailure(result, description);
  const items = entries.map(
    ({ text, field }) => html`<li>${field === undefined ? text : html`<a href="#${idOf(field)}">${text}</a>`}</li>`,
  );
  return html`<div class="fs-summary" data-summary role="alert" tabindex="-1" autofocus><h2>${title}</h2>
${paragraphs.map((text) => html`<p>${text}</p>`)}${items.length > 0 && html`<ul>${items}</ul>`}</div>`;
}
