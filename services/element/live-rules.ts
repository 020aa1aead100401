import type { FieldError } from '../../shared/protocol/errors.ts';
import type { FormDescription } from '../../shared/validation/description.ts';
import { FormCheck } from '../../shared/validation/form-check.ts';
import type { FileFacts } from '../../shared/validation/rules.ts';
import { FieldView } from './field-view.ts';

/** Runs the server's rule code on a form while it is filled in. */
export class LiveRules {
  readonly fields: ReadonlyMap<string, FieldView>;
  readonly #form: HTMLFormElement;
  /** What only the server can know, which stands until the field changes. */
  readonly #serverErrors = new Map<string, string>();
  #pointerIsDown = false;

  constructor(
    form: HTMLFormElement,
    { fields, texts }: FormDescription,
    onChange: (field: string, values: string[]) => void,
  ) {
    this.#form = form;
    this.fields = new Map(fields.map((field) => [field.rules.name, new FieldView(form, field, texts.help)]));
    for (const message of form.querySelectorAll<HTMLElement>('[data-error-for]:not(:empty)')) {
      this.#serverErrors.set(message.dataset.errorFor ?? '', message.textContent);
    }
    form.addEventListener('input', (event) => {
      const field = this.#fieldOf(event);
      if (field === undefined) return;
      field.mask(event);
      field.touched ||= field.description.validateOn === 'input' || field.description.rules.format.kind === 'file';
      this.#serverErrors.delete(field.name);
      onChange(field.name, this.refresh().valuesOf(field.name));
    });
    form.addEventListener('focusout', (event) => {
      const field = this.#fieldOf(event);
      if (field === undefined || field.controls.some((control) => control === event.relatedTarget)) return;
      field.mask(event);
      field.touched = true;
      if (!this.#pointerIsDown) this.refresh();
    });
    form.addEventListener('pointerdown', () => this.#holdUntilRelease());
    this.refresh();
  }

  refresh(): FormCheck<FileFacts> {
    const data = new FormData(this.#form);
    const rules = new Map(Array.from(this.fields, ([name, { description }]) => [name, description.rules]));
    const entered = (name: string): (string | FileFacts)[] => this.fields.get(name)?.entries(data) ?? [];
    const check = new FormCheck(rules, entered, ({ source, flags }, text) => new RegExp(source, flags).test(text));
    for (const [name, field] of this.fields) {
      const problem = field.touched ? check.problemOf(name) : undefined;
      field.showState(check.isVisible(name), check.isRequired(name));
      field.showError(
        problem
          ? field.description.messages[problem]
          : check.isVisible(name)
            ? this.#serverErrors.get(name)
            : undefined,
      );
    }
    return check;
  }

  /** Shows and returns every error. */
  validate(): FieldError[] {
    this.#restart(true);
    const check = this.refresh();
    return [...this.fields].flatMap(([field, { description }]) => {
      const code = check.problemOf(field);
      return code ? [{ field, code, message: description.messages[code] ?? code }] : [];
    });
  }

  showServerErrors(errors: readonly FieldError[]): void {
    for (const { field, message } of errors) this.#serverErrors.set(field, message);
    this.refresh();
  }

  reset(): void {
    this.#restart(false);
    this.refresh();
  }

  #restart(touched: boolean): void {
    this.#serverErrors.clear();
    for (const field of this.fields.values()) field.touched = touched;
  }

  // A message that appears between press and release moves the button away from under the pointer.
  #holdUntilRelease(): void {
    this.#pointerIsDown = true;
    const released = new AbortController();
    const release = (): void => {
      released.abort();
      this.#pointerIsDown = false;
      setTimeout(() => this.refresh());
    };
    for (const type of ['pointerup', 'pointercancel']) addEventListener(type, release, { signal: released.signal });
  }

  #fieldOf({ target }: Event): FieldView | undefined {
    return target instanceof Element ? this.fields.get(target.getAttribute('name') ?? '') : undefined;
  }
}
