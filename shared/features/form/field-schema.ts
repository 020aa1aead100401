import * as z from 'zod';
import { section } from '#shared/base/settings/schema-issues.ts';
import { flag, keyword, oneOrMore, size, text, wholeNumber } from '#shared/base/settings/value-schemas.ts';
import { condition } from '#shared/content/expression/parse-condition.ts';
import { patternSchema } from '#shared/content/expression/pattern.ts';
import { translatable } from '#shared/content/language/schema.ts';
import type { Condition } from '#shared/content/validation/condition-tree.ts';
import { isDateLayout } from '#shared/content/validation/date.ts';
import { parseCell } from '#shared/content/validation/rows.ts';
import { ROUNDINGS } from '#shared/content/validation/rules.ts';
import { knownTimeZone } from '#shared/content/validation/time-zone.ts';
import { FIELD_TYPES } from './field-types.ts';
import { scriptUse } from './script-use.ts';
import { message, ruleMessages } from './text-schema.ts';

export const validateOn = keyword(['blur', 'input']);

const switchable = z.union([flag, section({ when: condition }).transform(({ when }): Condition => when)]);
const separator = z.string().regex(/^[^\d_+-]$/, 'Expected one character that is not a digit or a sign.');
const option = z.union([
  text.transform((value) => ({ value, label: undefined, tooltip: undefined })),
  section({ value: text, label: translatable.optional(), tooltip: translatable.optional() }),
]);

const optionScript = section({ script: z.string(), parameters: z.record(z.string(), text).prefault({}) });

const optionSource = section({
  list: z.string(),
  value: z.string().prefault('id'),
  label: z.string().optional(),
  tooltip: z.string().optional(),
  sortCriteria: z.string().optional(),
  parameters: z.record(z.string(), text).prefault({}),
});

export const fieldName = z
  .string()
  .regex(
    /^\p{L}[\p{L}\p{M}\p{N}_ .-]*$/u,
    "A field's name starts with a letter, and has letters, digits, dots, dashes and underscores.",
  )
  .refine((name) => !/^(ddc\.|altcha$)/i.test(name), 'This name is reserved.');

const plainKeys = {
  type: keyword([...FIELD_TYPES.keys()])
    .optional()
    .describe('See Types. Default: `choice` if there are options, else `text`.'),
  label: translatable.optional().describe("Default: made from the field's name."),
  help: translatable.optional().describe('A hint that is always shown.'),
  tooltip: translatable.optional().describe('A hint behind a help button.'),
  placeholder: translatable.optional().describe('Shown in the empty field.'),
  default: oneOrMore(text).optional().describe('What the field holds when the page opens.'),
  hidden: flag.prefault(false).describe("A hidden input, filled from the page's query. Visitors can change it."),
  multiline: flag.optional().describe('A text area.'),
  autocomplete: z.string().optional().describe("HTML's autocomplete attribute."),
  widget: z.string().optional().describe('`select` or `list` for a choice, or a widget that the site has defined.'),
  validateOn: validateOn.optional().describe("Overrides the form's."),
  required: switchable.prefault(false).describe('`true`, or `{ when: <condition> }`.'),
  visible: switchable.prefault(true).describe('The same. A field that is not visible is neither checked nor sent.'),
  minLength: wholeNumber(0).optional().describe('In characters as people see them.'),
  maxLength: wholeNumber(1).optional().describe('In characters as people see them.'),
  maxLines: wholeNumber(1).optional().describe('Lines that the visitor broke.'),
  pattern: patternSchema('pattern').optional().describe('A regular expression for the whole value, as in HTML.'),
  regexp: patternSchema('regexp').optional().describe('A regular expression that may match anywhere.'),
  mask: text
    .refine((mask) => /[9SA]/.test(mask), 'A mask has at least one 9, S or A.')
    .optional()
    .describe('Lays text out while it is typed.'),
  min: text.optional().describe('Number, date or dateTime: the least value, in canonical form.'),
  max: text.optional().describe('Number, date or dateTime: the greatest.'),
  decimalSeparator: separator
    .optional()
    .describe('Number: the only one allowed. Default: a point or a comma. See Numbers.'),
  groupSeparator: separator.optional().describe('Number: the only one allowed between groups of digits.'),
  groupSize: wholeNumber(2, 4).optional().describe('Number: digits in a group. Default 3.'),
  places: wholeNumber(0, 30).optional().describe('Number: decimal places. It is sent with just so many.'),
  rounding: keyword(ROUNDINGS)
    .optional()
    .describe(`Number: ${ROUNDINGS.map((mode) => `\`${mode}\``).join(', ')}. Without it, more places are an error.`),
  unit: z.string().min(1).optional().describe('Number: shown beside the field, and dropped if typed.'),
  format: z
    .string()
    .refine(isDateLayout, 'Expected DD, MM and YYYY with separators, such as DD.MM.YYYY.')
    .optional()
    .describe('Date: how it is typed.'),
  seconds: flag.optional().describe('Time: sends the seconds also when they are 00.'),
  timeZone: z
    .string()
    .refine(knownTimeZone, 'Expected UTC, or the name of a time zone, such as Europe/Berlin.')
    .optional()
    .describe('DateTime: the zone that is meant, such as `Europe/Berlin` or `UTC`. Its offset is sent.'),
  options: z
    .union([z.array(option).min(1, 'Give at least one option.'), optionSource, optionScript])
    .optional()
    .describe('Choice: a list of values or of `{ value, label, tooltip }`, or from a list or a script.'),
  multiple: flag.optional().describe('Choice: allows several.'),
  accept: oneOrMore(z.string().regex(/^(\.[\w.+-]+|[\w.+-]+\/([\w.+-]+|\*))$/, 'Expected .pdf, image/png or image/*.'))
    .optional()
    .describe('File: endings or media types, such as `[.pdf, image/*]`.'),
  maxSize: size.optional().describe('File: for each one.'),
  maxFiles: wholeNumber(1).optional().describe('File: how many. Default 1.'),
  validate: scriptUse.optional().describe('A [script](scripts.md) that checks the value.'),
  message: message.optional().describe('One message for every rule of the field.'),
  messages: ruleMessages.describe('A message for each rule.'),
  minRows: wholeNumber(0, 1000).optional().describe('Group: the fewest rows. Default 0.'),
  maxRows: wholeNumber(1, 1000).optional().describe('Group: the most. Default 20.'),
};

export const plainFields = z.record(fieldName, section(plainKeys).prefault({}));

export const fieldSchema = section({
  ...plainKeys,
  fields: plainFields
    .optional()
    .meta({ description: 'Makes it a [repeating group](forms.md#repeating-groups) of these fields.', brief: true }),
});

export type FieldSettings = z.output<typeof fieldSchema>;
export type ListedOptions = z.output<typeof optionSource>;
export type OptionSource = ListedOptions | z.output<typeof optionScript>;

/** The options that are written in the form's file. */
export function fixedOptions({ options }: FieldSettings): z.output<typeof option>[] | undefined {
  return Array.isArray(options) ? options : undefined;
}

/** Those of a field, or of a cell in a repeating group. */
export function settingsOf(fields: Readonly<Record<string, FieldSettings>>, name: string): FieldSettings | undefined {
  const cell = parseCell(name);
  return cell ? fields[cell.group]?.fields?.[cell.member] : fields[name];
}
