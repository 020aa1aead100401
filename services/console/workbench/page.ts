import { type Html, type HtmlContent, html } from '#shared/base/text/html.ts';
import { attributes } from '../../sink/pages/controls.ts';
import { shell } from '../pages/shell.ts';

const TABS = { '/workbench': 'Named form', '/workbench/ddc': 'DDC form', '/workbench/profile': 'Profile' };

export function workbenchPage(tab: keyof typeof TABS, input: HtmlContent, output: HtmlContent): Html {
  const tabs = Object.entries(TABS).map(
    ([href, name]) => html`<a${attributes({ href, 'aria-current': href === tab && 'page' })}>${name}</a>`,
  );
  return shell(
    {
      title: 'Workbench',
      section: '/workbench',
      lead: 'Try a form or a profile. Templates and lists are read, but nothing is sent.',
    },
    html`<nav class="tabs" aria-label="Workbench">${tabs}</nav>
<div class="split"><section><h2>Input</h2><div class="panel padded">${input}</div></section><section><h2>Outcome</h2>${output}</section></div>`,
  );
}

export function hint(text: string): Html {
  return html`<p class="panel empty">${text}</p>`;
}

export function sourceField(label: string, name: string, text: string, rows = 12): Html {
  return html`<label class="fs-field source"><span class="fs-label">${label}</span><span class="fs-control"><textarea name="${name}" rows="${rows}" spellcheck="false">\n${text}</textarea></span></label>`;
}
