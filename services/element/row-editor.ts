import type { PageTexts } from '#shared/content/language/catalogue.ts';
import { NEW_ROW } from '#shared/content/validation/rows.ts';
import type { GroupFormat } from '#shared/content/validation/rules.ts';
import { element } from './dom.ts';

/** Buttons that add and remove a repeating group's rows. New ones are copies of the template, and stand before it. */
export class RowEditor {
  readonly #template: HTMLTemplateElement;
  readonly #format: GroupFormat;
  readonly #texts: PageTexts;
  readonly #changed: () => void;
  readonly #add: HTMLButtonElement;
  #next: number;

  constructor(template: HTMLTemplateElement, format: GroupFormat, texts: PageTexts, changed: () => void) {
    this.#template = template;
    this.#format = format;
    this.#texts = texts;
    this.#changed = changed;
    this.#add = element('button', { type: 'button', class: 'fs-row-add' }, texts.addRow);
    this.#add.addEventListener('click', () => {
      this.#append()?.querySelector<HTMLElement>('input:not([type=hidden]), select, textarea')?.focus();
    });
    template.after(this.#add);
    // Someone may have typed there before this script came.
    const spare = template.parentElement?.querySelector('details[data-spare-rows]');
    template.before(...[...(spare?.querySelectorAll('[data-row]') ?? [])].filter(isFilled));
    spare?.remove();
    this.#next = Math.max(-1, ...this.#rows().map(({ dataset }) => Number(dataset.row))) + 1;
    for (const row of this.#rows()) this.#equip(row);
    this.#update();
  }

  get group(): string {
    return this.#template.dataset.rows ?? '';
  }

  /** Adds rows until there is one for each index below `count`. */
  extendTo(count: number): void {
    for (let index = this.#next; index < count; index += 1) this.#append();
  }

  /** Back to as few rows as the group starts with. */
  reset(): void {
    for (const row of this.#rows().slice(Math.max(1, this.#format.minRows))) row.remove();
    this.#update();
  }

  #rows(): HTMLElement[] {
    return [...(this.#template.parentElement?.querySelectorAll<HTMLElement>(':scope > [data-row]') ?? [])];
  }

  #append(): HTMLElement | undefined {
    const row = document.importNode(this.#template.content, true).firstElementChild;
    if (!(row instanceof HTMLElement)) return undefined;
    const index = String(this.#next++);
    for (const part of [row, ...row.querySelectorAll('*')])
      for (const attribute of part.attributes) attribute.value = attribute.value.replaceAll(NEW_ROW, index);
    this.#template.before(row);
    this.#equip(row);
    this.#update();
    this.#changed();
    return row;
  }

  #equip(row: HTMLElement): void {
    const remove = element('button', { type: 'button', class: 'fs-row-remove' }, this.#texts.removeRow);
    remove.addEventListener('click', () => {
      row.remove();
      this.#update();
      this.#changed();
      this.#add.focus();
    });
    row.append(remove);
  }

  #update(): void {
    this.#add.hidden = this.#rows().length >= this.#format.maxRows;
  }
}

function isFilled(row: Element): boolean {
  return [...row.querySelectorAll<HTMLInputElement>('input, select, textarea')].some(({ type, checked, value }) =>
    type === 'checkbox' || type === 'radio' ? checked : value !== '',
  );
}
