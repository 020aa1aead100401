import { appendTo } from '#shared/base/collections/append.ts';
import type { FieldError } from '#shared/base/result/errors.ts';
import { type EmbeddedForm, findField, messageFor } from '#shared/content/description/description.ts';
import { messagesAt } from '#shared/content/description/failure-summary.ts';
import { KEEP_FIELD, ownerOf, REMOVE_FIELD } from '#shared/content/description/pages.ts';
import { FormCheck } from '#shared/content/validation/form-check.ts';
import { fieldNameOf, parseCell, rowsAmong } from '#shared/content/validation/rows.ts';
import type { FieldRules, FileFacts } from '#shared/content/validation/rules.ts';
import { element } from './dom.ts';
import { type Control, entriesByField, FieldView } from './field-view.ts';
import { RowEditor } from './row-editor.ts';
import { mountWidget } from './widgets.ts';

/** Runs the server's rule code on a form while it is filled in. */
export class LiveRules {
  /** With the cells of the rows that there are now. */
  fields: ReadonlyMap<string, FieldView> = new Map();
  readonly #description: EmbeddedForm;
  readonly #rules: ReadonlyMap<string, FieldRules>;
  /** By field. It is made anew whenever the fields are looked for, as a search for each would make typing slow. */
  #controls: ReadonlyMap<string, readonly Control[]> = new Map();
  readonly #editors: RowEditor[];
  readonly #form: HTMLFormElement;
  /** What only the server can know, which stands until the field changes. */
  readonly #serverErrors = new Map<string, string>();
  #pointerIsDown = false;

  constructor(form: HTMLFormElement, description: EmbeddedForm, onChange: (field: string, values: string[]) => void) {
    this.#form = form;
    this.#description = description;
    this.#rules = new Map(description.fields.map(({ rules }) => [rules.name, rules]));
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
    const data = entriesByField(this.#form);
    const check = new FormCheck(
      this.#rules,
      (name) => this.#entered(name, data),
      ({ source, flags }, text) => new RegExp(source, flags).test(text),
    );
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

  mountWidgets(only?: string): void {
    const data = entriesByField(this.#form);
    for (const field of this.fields.values())
      if (only === undefined || field.description.widget === only) mountWidget(field, data.get(field.name) ?? []);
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

  #entered(name: string, data: ReadonlyMap<string, readonly FormDataEntryValue[]>): readonly (string | FileFacts)[] {
    const stored = this.#description.stop?.stored;
    const earlier = stored && Object.hasOwn(stored, name) ? (stored[name] ?? []) : [];
    if (!this.fields.has(ownerOf(name))) return earlier;
    if (this.#rules.get(name)?.format.kind === 'group') return rowsAmong(this.fields.keys(), name);
    const entries = this.fields.get(name)?.entries(data.get(name) ?? []) ?? [];
    const keepsFiles = data.get(KEEP_FIELD)?.includes(name) && !data.get(REMOVE_FIELD)?.includes(name);
    return entries.length === 0 && keepsFiles ? earlier : entries;
  }

  // A site's own script may add and remove rows too.
  #findFields(): void {
    const { fields, texts, stop } = this.#description;
    const controls = new Map<string, Control[]>();
    for (const control of this.#form.querySelectorAll<Control>(':is(input, textarea, select)[name]'))
      appendTo(controls, fieldNameOf(control.name), control);
    this.#controls = controls;
    const cells = new Map<string, string[]>();
    for (const name of controls.keys()) appendTo(cells, parseCell(name)?.group ?? '', name);
    const here = new Set(stop?.names ?? this.#rules.keys());
    const views = new Map<string, FieldView>();
    const added: FieldView[] = [];
    for (const name of [...this.#rules.keys()].flatMap((own) =>
      here.has(own) ? [own, ...(cells.get(own) ?? [])] : [],
    )) {
      const known = this.fields.get(name);
      const field = known ? undefined : findField(fields, name);
      const view =
        known ?? (field && new FieldView(this.#form, field, texts.help, () => this.#controls.get(name) ?? []));
      if (view) views.set(name, view);
      if (view && !known) added.push(view);
    }
    this.fields = views;
    const data = added.length > 0 ? entriesByField(this.#form) : undefined;
    for (const view of added) mountWidget(view, data?.get(view.name) ?? []);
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
