const ENTITIES: Readonly<Record<string, string>> = {
  '&': '&amp;',
  '<': '&lt;',
  '>': '&gt;',
  '"': '&quot;',
  "'": '&#39;',
};

/** Markup that the `html` tag made, and that is therefore not escaped again. */
export class Html {
  readonly markup: string;

  constructor(markup: string) {
    this.markup = markup;
  }
}

export type HtmlContent = Html | string | number | false | undefined | readonly HtmlContent[];

export function escapeHtml(text: string): string {
  return text.replace(/[&<>"']/g, (character) => ENTITIES[character] ?? character);
}

/** A template tag that escapes everything it is given, except other `html` templates. */
export function html(literals: TemplateStringsArray, ...contents: readonly HtmlContent[]): Html {
  return new Html(literals.map((literal, index) => literal + render(contents[index])).join(''));
}

function render(content: HtmlContent): string {
  if (content instanceof Html) return content.markup;
  if (content === undefined || content === false) return '';
  return typeof content === 'object' ? content.map(render).join('') : escapeHtml(String(content));
}
