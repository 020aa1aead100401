import { type Html, type HtmlContent, html } from '#shared/base/text/html.ts';
import { attributes } from '../../sink/pages/controls.ts';
import { layout } from '../../sink/pages/layout.ts';

const SECTIONS = {
  '/': 'Overview',
  '/inbox': 'Inbox',
  '/deliveries': 'Deliveries',
  '/flows': 'Flows',
  '/workbench': 'Workbench',
};

export const CONSOLE_HEAD = html`<link rel="stylesheet" href="/assets/console.css">`;

interface Heading {
  readonly title: string;
  readonly section?: keyof typeof SECTIONS;
  readonly lead?: HtmlContent;
}

export function shell({ title, section, lead }: Heading, content: HtmlContent): Html {
  const links = Object.entries(SECTIONS).map(
    ([href, name]) => html`<a${attributes({ href, 'aria-current': href === section && 'page' })}>${name}</a>`,
  );
  return layout(
    { title: `${title} · formsink`, root: '/', head: CONSOLE_HEAD },
    html`<header class="bar"><strong class="brand">formsink</strong><nav aria-label="Console">${links}</nav>
<form method="post" action="/logout"><button class="link">Sign out</button></form></header>
<main class="console"><h1>${title}</h1>${lead && html`<p class="lead">${lead}</p>`}
${content}</main>`,
  );
}

export function select(
  label: string,
  name: string,
  options: Iterable<string>,
  chosen: string | undefined,
  blank?: string,
): Html {
  const items = Array.from(
    options,
    (value) => html`<option${attributes({ value, selected: value === chosen })}>${value}</option>`,
  );
  return html`<label class="choice"><span>${label}</span><select name="${name}">${blank && html`<option value="">${blank}</option>`}${items}</select></label>`;
}

export function hiddenFields(
  values: Readonly<Record<string, string | number | readonly string[] | undefined>>,
): Html[] {
  return Object.entries(values).flatMap(([name, each]) =>
    [each ?? []].flat().map((value) => html`<input type="hidden" name="${name}" value="${value}">`),
  );
}

/** A table that scrolls by itself on a narrow screen. */
export function table(
  label: string,
  headings: readonly HtmlContent[],
  rows: readonly (readonly HtmlContent[])[],
): Html {
  return html`<section class="panel scroll" aria-label="${label}" tabindex="0"><table>
<thead><tr>${headings.map((heading) => html`<th scope="col">${heading}</th>`)}</tr></thead>
<tbody>${rows.map((cells) => html`<tr>${cells.map((cell) => html`<td>${cell}</td>`)}</tr>\n`)}</tbody></table></section>`;
}

export function badge(state: string): Html {
  return html`<span class="badge" data-state="${state}">${state}</span>`;
}

export function time(iso: string | undefined): HtmlContent {
  return iso ? html`<time datetime="${iso}">${iso.slice(0, 19).replace('T', ' ')}</time>` : '–';
}

export function factList(facts: Readonly<Record<string, HtmlContent>>): Html {
  const items = Object.entries(facts).map(
    ([name, value]) => value && html`<div><dt>${name}</dt><dd>${value}</dd></div>`,
  );
  return html`<dl class="panel facts">${items}</dl>`;
}
