import type { FieldError } from '#shared/base/result/errors.ts';
import { type FormDescription, findField, messageFor } from '#shared/content/description/description.ts';
import { messagesAt } from '#shared/content/description/failure-summary.ts';
import { FormCheck } from '#shared/content/validation/form-check.ts';
import { fieldNameOf, parseCell, rowsAmong } from '#shared/content/validation/rows.ts';
import type { FileFacts } from '#shared/content/validation/rules.ts';
import { element } from './dom.ts';
import { FieldView } from './field-view.ts';
import { RowEditor } from './row-editor.ts';
import { mountWidget } from './widgets.ts';

/** Runs the server's rule code on a form while it is filled in. */
export class LiveRules {
  /** With the cells of the rows that there are now. */
  fields: ReadonlyMap<string, FieldView> = new Map();
  readonly #description: FormDescription;
  readonly #editors: RowEditor[];
  readonly #form: HTMLFormElement;
  /** What only the server can know, which stands until the field changes. */
  readonly #serverErrors = new Map<string, string>();
  #pointerIsDown = false;

  constructor(
    form: HTMLFormElement,
    description: FormDescription,
    onChange: (field: string, values: string[]) => void,
  ) {
    this.#form = form;
    this.#description = description;
    this.#editors = description.fields.flatMap(({ rules: { name, format } }) => {
      const template = form.querySelector<HTMLTemplateElement>(`template[data-rows="${CSS.escape(name)}"]`);
      return template && format.kind === 'group'
        ? new RowEditor(template, format, description.texts, () => this.refresh())
        : [];
    });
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
    this.#findFields();
    const data = new FormData(this.#form);
    const rules = new Map(this.#description.fields.map((field) => [field.rules.name, field.rules]));
    const entered = (name: string): (string | FileFacts)[] =>
      rules.get(name)?.format.kind === 'group'
        ? rowsAmong(this.fields.keys(), name)
        : (this.fields.get(name)?.entries(data) ?? []);
    const check = new FormCheck(rules, entered, ({ source, flags }, text) => new RegExp(source, flags).test(text));
    for (const [name, field] of this.fields) {
      const problem = field.touched ? check.problemOf(name) : undefined;
      field.showState(check.isVisible(name), check.isRequired(name));
      const fromServer = check.isVisible(name) ? this.#serverErrors.get(name) : undefined;
      field.showError(
        problem ? messageFor(field.description, { problem, readings: check.readingsOf(name) }) : fromServer,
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
      return code
        ? [{ field, code, message: messageFor(description, { problem: code, readings: check.readingsOf(field) }) }]
        : [];
    });
  }

  showServerErrors(errors: readonly FieldError[]): void {
    for (const { field } of errors) this.#serverErrors.set(field, messagesAt(field, errors) ?? '');
    this.refresh();
  }

  /** Puts a record into the author's own markup. What has no control there goes back as it came. */
  fill(values: Readonly<Record<string, readonly string[]>>): void {
    for (const editor of this.#editors) editor.extendTo(values[editor.group]?.length ?? 0);
    this.#findFields();
    for (const [name, texts] of Object.entries(values)) {
      const field = this.fields.get(name);
      if (field?.description.fields) continue;
      if (field?.controls.length) field.setValues(texts);
      else this.#form.append(...texts.map((value) => element('input', { type: 'hidden', name, value })));
    }
    this.refresh();
  }

  reset(): void {
    for (const editor of this.#editors) editor.reset();
    this.#restart(false);
    this.refresh();
  }

  // A site's own script may add and remove rows too.
  #findFields(): void {
    const { fields, texts } = this.#description;
    const controls = Array.from(this.#form.querySelectorAll('[name]'), (control) =>
      fieldNameOf(control.getAttribute('name') ?? ''),
    );
    const names = fields.flatMap(({ rules: { name } }) => [
      name,
      ...controls.filter((each) => parseCell(each)?.group === name),
    ]);
    const views = new Map<string, FieldView>();
    for (const name of new Set(names)) {
      const field = findField(fields, name);
      const known = this.fields.get(name);
      if (field) views.set(name, known ?? new FieldView(this.#form, field, texts.help));
    }
    const added = [...views].filter(([name]) => !this.fields.has(name));
    this.fields = views;
    for (const [, view] of added) mountWidget(view, new FormData(this.#form));
  }

  #restart(touched: boolean): void {
    this.#findFields();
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
    this.#findFields();
    return target instanceof Element ? this.fields.get(fieldNameOf(target.getAttribute('name') ?? '')) : undefined;
  }
}
