import type { OptionDescription } from '#shared/content/description/description.ts';
import type { FieldView } from './field-view.ts';

interface WidgetContext {
  readonly name: string;
  readonly label: string;
  readonly options?: readonly OptionDescription[];
  readonly values: readonly string[];
  setValue(value: string | readonly string[]): void;
}

export type WidgetFactory = (context: WidgetContext) => HTMLElement;

export const widgets = new Map<string, WidgetFactory>();

/** Puts the site's widget in place of a field's controls, which stay hidden in the form and hold its value. */
export function mountWidget(field: FieldView, entries: readonly FormDataEntryValue[]): void {
  const { name, description, controls } = field;
  const create = widgets.get(description.widget ?? '');
  const [first] = controls;
  if (create === undefined || first === undefined) return;
  const setValue = (value: string | readonly string[]): void => {
    field.setValues([value].flat().map(String));
    field.touched = true;
    first.dispatchEvent(new Event('input', { bubbles: true }));
  };
  const replaced = controls.map((control) => control.closest<HTMLElement>('.fs-options') ?? control);
  field.widget?.remove();
  field.widget = create({
    name,
    label: description.label,
    options: description.options,
    values: entries.map(String),
    setValue,
  });
  replaced[0]?.before(field.widget);
  for (const part of replaced) part.style.display = 'none';
}
