import type { Result } from '#shared/base/result/result.ts';
import { type Html, html } from '#shared/base/text/html.ts';
import { type FieldDescription, type FormDescription, findField } from '#shared/content/description/description.ts';
import { messagesAt, summariseFailure } from '#shared/content/description/failure-summary.ts';
import type { Entries } from '#shared/features/form/entries.ts';
import { HONEYPOT_FIELD } from '#shared/features/spam/spam.ts';
import { fieldMarkup } from './field.ts';
import { groupMarkup } from './group.ts';

export interface FormView {
  readonly description: FormDescription;
  readonly entries: Entries;
  readonly tokens: Readonly<Record<string, string>>;
  readonly honeypot: boolean;
  /** Present when a failed post is shown again. */
  readonly result?: Result;
}

/** It has no action, so it posts to the page's own URL. `novalidate` leaves every message to formsink's rules. */
export function formMarkup(view: FormView, idPrefix: string): Html {
  const { description, entries, tokens, honeypot, result } = view;
  const { fields, texts, proofOfWork, language } = description;
  const position = (among: readonly FieldDescription[], name: string): number =>
    among.findIndex(({ rules }) => rules.name === name);
  // A name may hold a space, which an id cannot.
  const idOf = (name: string): string => {
    const [own = '', row, member = ''] = name.split(/\[(\w+)\]\./);
    const id = `${idPrefix}-${position(fields, own)}`;
    return row === undefined ? id : `${id}-${row}-${position(findField(fields, own)?.fields ?? [], member)}`;
  };
  const markupOf = (field: FieldDescription): Html => {
    const { name } = field.rules;
    const error = messagesAt(name, result?.errors ?? []);
    const own = { field, id: idOf(name), entries: entries.get(name) ?? [], error };
    return field.fields ? groupMarkup(own, texts, markupOf) : fieldMarkup(own, texts);
  };
  const shown = fields.filter(({ rules }) => rules.visible !== false).map(markupOf);
  return html`<form class="fs-form" lang="${language}" method="post" enctype="multipart/form-data" accept-charset="UTF-8" novalidate>
${result && summary(result, description, idOf)}
${shown}
${Object.entries(tokens).map(([name, value]) => html`<input type="hidden" name="${name}" value="${value}">`)}
${honeypot && html`<div hidden><input name="${HONEYPOT_FIELD}" tabindex="-1" autocomplete="off"></div>`}
${proofOfWork && html`<noscript><p class="fs-error">${texts.needsScript}</p></noscript>`}
<button class="fs-button" type="submit">${texts.submit}</button>
</form>`;
}

function summary(result: Result, { fields, texts }: FormDescription, idOf: (name: string) => string): Html {
  const { title, paragraphs, entries } = summariseFailure(result, fields, texts);
  const items = entries.map(
    ({ text, field }) => html`<li>${field === undefined ? text : html`<a href="#${idOf(field)}">${text}</a>`}</li>`,
  );
  return html`<div class="fs-summary" data-summary role="alert" tabindex="-1" autofocus><h2>${title}</h2>
${paragraphs.map((text) => html`<p>${text}</p>`)}${items.length > 0 && html`<ul>${items}</ul>`}</div>`;
}
