import type { Filling } from './document.ts';

const PLACEHOLDER = /\$\{(value|filename|contentType|item\.[^{}]+)\}/g;

/** Fills in one pass, so that a value which looks like a placeholder stays as it is. */
export function fillPlaceholders(template: string, filling: Filling | undefined): string {
  if (filling === undefined) return template;
  return template.replace(PLACEHOLDER, (placeholder: string, name: string) => textFor(name, filling) ?? placeholder);
}

export function placeholdersIn(template: string): string[] {
  return Array.from(template.matchAll(PLACEHOLDER), ([, name = '']) => name);
}

export function textFor(placeholder: string, filling: Filling): string | undefined {
  if (filling.cells)
    return placeholder.startsWith('item.') ? filling.cells.get(placeholder.slice('item.'.length)) : undefined;
  if (placeholder === 'value' || placeholder === 'filename' || placeholder === 'contentType')
    return filling[placeholder];
  // Outside a row it is ordinary text.
  return `\${${placeholder}}`;
}
