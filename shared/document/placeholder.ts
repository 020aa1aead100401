import type { Filling } from './document.ts';

const PLACEHOLDER = /\$\{(value|filename|contentType)\}/g;

/** Fills in one pass, so that a value which looks like a placeholder stays as it is. */
export function fillPlaceholders(template: string, filling: Filling | undefined): string {
  if (filling === undefined) return template;
  return template.replace(PLACEHOLDER, (placeholder: string, name: keyof Filling) => filling[name] ?? placeholder);
}

export function placeholdersIn(template: string): (keyof Filling)[] {
  return Array.from(template.matchAll(PLACEHOLDER), ([, name]) =>
    name === 'filename' || name === 'contentType' ? name : 'value',
  );
}
