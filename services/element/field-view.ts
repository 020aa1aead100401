import { appendTo } from '#shared/base/collections/append.ts';
import { normaliseLineBreaks } from '#shared/base/text/characters.ts';
import type { FieldDescription } from '#shared/content/description/description.ts';
import { checkField } from '#shared/content/validation/check-field.ts';
import { applyMask } from '#shared/content/validation/mask.ts';
import { fieldNameOf } from '#shared/content/validation/rows.ts';
import type { FileFacts } from '#shared/content/validation/rules.ts';
import { element, setAttribute, uniqueId } from './dom.ts';

export type Control = HTMLInputElement | HTMLTextAreaElement | HTMLSelectElement;

export function entriesByField(form: HTMLFormElement): Map<string, FormDataEntryValue[]> {
  const entries = new Map<string, FormDataEntryValue[]>();
  for (const [name, entry] of new FormData(form)) appendTo(entries, fieldNameOf(name), entry);
  return entries;
}

/** One field in the page, whether formsink rendered it or the author wrote it. */
export class FieldView {
  readonly description: FieldDescription;
  readonly name: string;
  /** Whether its errors are shown yet. */
  touched = false;
  /** What stands in for the controls, if the site has defined the field's widget. */
  widget: HTMLElement | undefined;
  readonly #findControls: () => readonly Control[];
  readonly #frame: HTMLElement | null;
  readonly #message: HTMLElement | undefined;

  constructor(
    form: HTMLFormElement,
    description: FieldDescription,
    helpLabel: string,
    findControls: () => readonly Control[],
  ) {
    this.#findControls = findControls;
    this.description = description;
    this.name = description.rules.name;
    const selector = `="${CSS.escape(this.name)}"]`;
    this.#frame = form.querySelector(`[data-field${selector}`);
    const last = this.#shownControls().at(-1);
    const after = last?.closest('label') ?? last;
    this.#message = form.querySelector<HTMLElement>(`[data-error-for${selector}`) ?? (after && this.#addMessage(after));
    if (after && description.tooltip && !this.#frame?.querySelector('.fs-tip'))
      this.#addTooltip(after, description.tooltip, helpLabel);
    if (this.#message) this.#describeBy(this.#message);
    this.touched = Boolean(this.#message?.textContent);
  }

  get controls(): readonly Control[] {
    return this.#findControls();
  }

  entries(posted: readonly FormDataEntryValue[]): (string | FileFacts)[] {
    // A half-filled date picker has no value, and would pass as empty.
    if (this.controls.some(({ validity }) => validity.badInput)) return ['?'];
    return posted.flatMap((entry): (string | FileFacts)[] => {
      if (typeof entry === 'string') return [normaliseLineBreaks(entry)];
      return entry.name === '' ? [] : [{ filename: entry.name, contentType: entry.type, size: entry.size }];
    });
  }

  setValues(values: readonly string[]): void {
    const { rules } = this.description;
    for (const control of this.controls) {
      if (control instanceof HTMLSelectElement) {
        for (const option of control.options) option.selected = values.includes(option.value);
      } else if (control instanceof HTMLInputElement && /^(checkbox|radio)$/.test(control.type)) {
        const isTicked = rules.format.kind === 'checkbox' && checkField(rules, values, () => true).filled;
        control.checked = values.includes(control.value) || (isTicked && control.type === 'checkbox');
      } else {
        control.value = values[0] ?? '';
      }
    }
  }

  showState(visible: boolean, required: boolean): void {
    const controls = this.#shownControls();
    const loose = [...controls.flatMap((control) => [control, ...(control.labels ?? [])]), this.widget, this.#message];
    for (const part of this.#frame ? [this.#frame] : loose)
      if (part && this.description.rules.visible !== true) part.toggleAttribute('hidden', !visible);
    this.#frame?.toggleAttribute('data-required', required);
    const [only, second] = controls;
    if (only && !second && only.type !== 'file' && only.type !== 'radio')
      setAttribute(only, 'aria-required', required && 'true');
  }

  showError(message: string | undefined): void {
    if (this.#message && this.#message.textContent !== (message ?? '')) this.#message.textContent = message ?? '';
    for (const control of this.#shownControls()) setAttribute(control, 'aria-invalid', message && 'true');
  }

  focus(): void {
    (
      this.widget?.querySelector<HTMLElement>('input, button, select, textarea, [tabindex]') ??
      this.widget ??
      this.controls[0] ??
      this.#frame
    )?.focus();
  }

  /** Not while deleting, or a separator could never be removed. */
  mask(event: Event): void {
    const { mask } = this.description.rules;
    const input = event.target;
    if (mask === undefined || !(input instanceof HTMLInputElement)) return;
    if (event instanceof InputEvent && (event.isComposing || event.inputType.startsWith('delete'))) return;
    const masked = applyMask(input.value, mask);
    if (masked === input.value) return;
    const caret = applyMask(input.value.slice(0, input.selectionStart ?? undefined), mask).length;
    input.value = masked;
    if (input.selectionStart !== null && document.activeElement === input) input.setSelectionRange(caret, caret);
  }

  #shownControls(): Control[] {
    return this.controls.filter(({ type }) => type !== 'hidden');
  }

  #addMessage(after: Element): HTMLElement {
    const message = element('p', { class: 'fs-error', 'data-error-for': this.name, 'aria-live': 'polite' });
    if (this.#frame) this.#frame.append(message);
    else after.after(message);
    return message;
  }

  #addTooltip(after: Element, text: string, label: string): void {
    const tip = element('span', { role: 'tooltip', id: uniqueId() }, text);
    const button = element('button', { type: 'button', 'aria-label': label, 'aria-describedby': tip.id }, '?');
    after.after(element('span', { class: 'fs-tip' }, button, tip));
    this.#describeBy(tip);
  }

  #describeBy(note: HTMLElement): void {
    note.id ||= uniqueId();
    for (const control of this.#shownControls()) {
      const ids = new Set(control.getAttribute('aria-describedby')?.split(' '));
      control.setAttribute('aria-describedby', [...ids.add(note.id)].join(' '));
    }
  }
}
