import { type Html, html } from '#shared/base/text/html.ts';
import type { FieldDescription } from '#shared/content/description/description.ts';
import { checkField } from '#shared/content/validation/check-field.ts';
import { isIsoDate } from '#shared/content/validation/date.ts';
import type { FieldFormat } from '#shared/content/validation/rules.ts';
import { isPassword } from '#shared/features/form/answers.ts';

const LONGEST_LIST = 6;
const INPUT_MODES: Readonly<Partial<Record<FieldFormat['kind'], string>>> = {
  email: 'email',
  asciiEmail: 'email',
  phone: 'tel',
  url: 'url',
  germanPostcode: 'numeric',
};
// Their parts would change places in a right-to-left line.
const LEFT_TO_RIGHT: readonly FieldFormat['kind'][] = [
  'email',
  'asciiEmail',
  'url',
  'phone',
  'number',
  'date',
  'time',
  'dateTime',
  'ipv4',
  'germanPostcode',
];

export type Attributes = Readonly<Record<string, string | boolean | undefined>>;

export interface ControlView {
  readonly field: FieldDescription;
  readonly texts: readonly string[];
  /** The id, name and ARIA attributes. */
  readonly common: Attributes;
}

export function attributes(values: Attributes): Html[] {
  return Object.entries(values).flatMap(([name, value]) => {
    if (value === undefined || value === false) return [];
    return value === true ? html` ${name}` : html` ${name}="${value}"`;
  });
}

/** Whether a choice is shown as radio buttons or checkboxes, and not as a drop-down. */
export function isList({ rules: { format }, widget, options = [] }: FieldDescription): boolean {
  return (
    format.kind === 'choice' &&
    widget !== 'select' &&
    (widget === 'list' || format.multiple || options.length <= LONGEST_LIST)
  );
}

export function optionList({ field, texts, common }: ControlView): Html[] {
  const type = field.rules.format.kind === 'choice' && field.rules.format.multiple ? 'checkbox' : 'radio';
  return (field.options ?? []).map(({ value, label, tooltip }, index) => {
    const own = {
      type,
      id: index === 0 ? common.id : undefined,
      name: common.name,
      value,
      checked: texts.includes(value),
    };
    return html`<label class="fs-option"><input${attributes(own)}><span>${label}${tooltip && html` <small>${tooltip}</small>`}</span></label>`;
  });
}

export function control(view: ControlView, chooseText: string): Html {
  const { field, texts, common } = view;
  const { format } = field.rules;
  if (format.kind === 'checkbox') {
    return html`<input${attributes({ type: 'checkbox', ...common, value: 'true', checked: checkField(field.rules, texts, () => true).filled })}>`;
  }
  if (format.kind === 'file')
    return html`<input${attributes({ type: 'file', ...common, accept: format.accept?.join(','), multiple: format.maxFiles > 1 })}>`;
  if (format.kind === 'choice') {
    const options = (field.options ?? []).map(
      ({ value, label, tooltip }) =>
        html`<option${attributes({ value, title: tooltip, selected: texts.includes(value) })}>${label}</option>`,
    );
    const blank = !format.multiple && html`<option value="">${chooseText}</option>`;
    return html`<select${attributes({ ...common, multiple: format.multiple, autocomplete: field.autocomplete })}>${blank}${options}</select>`;
  }
  // A field that was posted more than once gets a control for each value, so that none is lost.
  const values = texts.length > 0 ? texts : [''];
  return html`${values.map((value, index) => textControl(field, value, index === 0 ? common : { ...common, id: undefined, 'aria-label': field.label }))}`;
}

// No maxlength: it cuts pasted text without a word, and counts code units. No type=email or number: they alter text.
function textControl(field: FieldDescription, value: string, common: Attributes): Html {
  const { multiline, placeholder, autocomplete } = field;
  const { format } = field.rules;
  const hints = { ...common, placeholder, autocomplete };
  // HTML drops one line break after the start tag.
  if (multiline || value.includes('\n'))
    return html`<textarea${attributes({ ...hints, rows: '5' })}>\n${value}</textarea>`;
  const inputmode = inputMode(format);
  const dir = LEFT_TO_RIGHT.includes(format.kind) && 'ltr';
  return html`<input${attributes({ type: isPassword(field) ? 'password' : inputType(format, value), ...hints, inputmode, value, dir })}>`;
}

// The keypads for numbers have no minus.
function inputMode(format: FieldFormat): string | undefined {
  if (format.kind !== 'number' || format.min === undefined || format.min.startsWith('-'))
    return INPUT_MODES[format.kind];
  return format.places === 0 ? 'numeric' : 'decimal';
}

// A picker would show a value that it cannot parse as empty.
function inputType(format: FieldFormat, value: string): string {
  if (format.kind === 'time' && /^(([01]\d|2[0-3]):[0-5]\d)?$/.test(value)) return 'time';
  if (format.kind === 'dateTime') {
    const [, day = ''] = /^(.{10})T([01]\d|2[0-3])(:[0-5]\d){1,2}$/.exec(value) ?? [];
    return value === '' || isIsoDate(day) ? 'datetime-local' : 'text';
  }
  return format.kind === 'date' && format.layout === undefined && (value === '' || isIsoDate(value)) ? 'date' : 'text';
}
