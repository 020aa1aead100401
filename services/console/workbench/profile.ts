import { SinkError } from '#shared/base/result/errors.ts';
import { type Html, type HtmlContent, html } from '#shared/base/text/html.ts';
import type { DocumentNode } from '#shared/content/document/document.ts';
import { parsing } from '#shared/content/document/parsing.ts';
import { type PostedForm, textField } from '#shared/content/post/posted-form.ts';
import type { Attribute, Profile } from '#shared/content/profile/profile.ts';
import { selectTexts, typed } from '#shared/features/list/values.ts';
import type { Config } from '#shared/project/config.ts';
import { select, table } from '../pages/shell.ts';
import { hint, sourceField, workbenchPage } from './page.ts';

const ITEMS_SHOWN = 5;

export function profilePage({ profiles, settings }: Config, posted?: PostedForm): Html {
  const profile = profiles.get((posted && textField(posted, 'profile')) ?? '');
  const text = (posted && textField(posted, 'document')) ?? '';
  const input = html`<form class="fs-form" method="post" enctype="multipart/form-data">${select('Profile', 'profile', profiles.keys(), profile?.name)}
${sourceField('Document', 'document', text)}<button class="fs-button">Select</button></form>`;
  if (profile === undefined)
    return workbenchPage('/workbench/profile', input, hint('Paste a document to see what each attribute selects.'));
  try {
    const document = parsing('The document', () => profile.format.compile(text, settings.limits)());
    const items = profile.items ? document.items(profile.items) : [];
    return workbenchPage('/workbench/profile', input, selections(profile, items, document.root, document.top));
  } catch (error) {
    if (!(error instanceof SinkError)) throw error;
    return workbenchPage('/workbench/profile', input, html`<p class="fs-summary">${error.message}</p>`);
  }
}

function selections(
  { attributes, properties }: Profile,
  items: readonly DocumentNode[],
  root: DocumentNode,
  top: DocumentNode,
): HtmlContent {
  const section = (title: string, node: DocumentNode, shown: Profile['attributes']): Html =>
    html`<h3>${title}</h3>${table(
      title,
      ['Attribute', 'Selects'],
      Array.from(shown.values(), (attribute) => row(attribute, node)),
    )}`;
  return [
    items.length === 0 && section('No item is selected, so operations start from the root', root, attributes),
    items.slice(0, ITEMS_SHOWN).map((item, index) => section(`Item ${index + 1} of ${items.length}`, item, attributes)),
    properties.size > 0 && section('List properties', top, properties),
  ];
}

function row(attribute: Attribute, node: DocumentNode): HtmlContent[] {
  const { name, source, fallback } = attribute;
  if (source.kind !== 'selected')
    return [html`<strong>${name}</strong>`, html`<span class="muted">${source.kind}: only a list works it out</span>`];
  const values = typed(selectTexts(node, source.selector, attribute), attribute, new Set());
  const none = html`<span class="muted">nothing${fallback !== undefined && `, so the default: ${fallback}`}</span>`;
  return [
    html`<strong>${name}</strong><br><code class="muted">${source.selector.expression}</code>`,
    values.length === 0 ? none : values.map((value) => html`<samp>${value}</samp>`),
  ];
}
