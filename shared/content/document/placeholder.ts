import type { Filling } from './document.ts';

/** The template of an operation that has none. */
export const WHOLE_VALUE = '${value}';
const PLACEHOLDER = /\$\{(value|filename|contentType|item\.[^{}]+)\}/g;

/** Fills in one pass, so that a value which looks like a placeholder stays as it is. */
export function fillPlaceholders(template: string, filling: Filling | undefined): string {
  if (filling === undefined) return template;
  if (template === WHOLE_VALUE) return textFor('value', filling) ?? template;
  if (filling.typed && isAllEmpty(placeholdersIn(template), filling)) return '';
  return template.replace(PLACEHOLDER, (placeholder: string, name: string) => textFor(name, filling) ?? placeholder);
}

function isAllEmpty(placeholders: readonly string[], filling: Filling): boolean {
  return (
    placeholders.length > 0 && placeholders.every((name) => filling.typed?.has(name) && textFor(name, filling) === '')
  );
}

export function placeholdersIn(template: string): string[] {
  return (template.match(PLACEHOLDER) ?? []).map((placeholder) => placeholder.slice(2, -1));
}

export function textFor(placeholder: string, filling: Filling): string | undefined {
  if (filling.cells)
    return placeholder.startsWith('item.') ? filling.cells.get(placeholder.slice('item.'.length)) : undefined;
  if (placeholder === 'value' || placeholder === 'filename' || placeholder === 'contentType')
    return filling[placeholder];
  // Outside a row it is ordinary text.
  return `\${${placeholder}}`;
}
