import type { Value } from '../model.ts';
import { type Condition, type Field, isCheckbox } from '../plan/outline.ts';
import { shapeOf } from '../plan/samples.ts';
import { optionsOf } from '../plan/shapes.ts';
import { helpFrom, inWords, oneLine, splitWords } from '../plan/words.ts';
import { conditionText, isYesOrNo } from './references.ts';
import { type Content, Literal, Shared } from './yaml.ts';

type Keys = Readonly<Record<string, Content>>;

const USUAL_ROWS = 20;
const MOST_ROWS = 1000;
const MOST_FILES = 10;
const LONGEST_REPEATED = 40;
const MOST_RADIO_BUTTONS = 6;
/** A bound from here on is only that of a machine's integer. */
const MACHINE_BOUND = 2 ** 31 - 1;
const LONG_TEXT = /\b(description|comments?|message|notes?|remarks?|body|content|details|reason|instructions)$/;

export function fieldsContent(fields: readonly Field[], group?: Field): Map<string, Content> {
  const shared = new Map<Condition, Content>();
  for (const { name, required } of fields) {
    if (typeof required === 'boolean' || shared.has(required)) continue;
    const isRepeated =
      conditionText(required).length > LONGEST_REPEATED &&
      fields.some((other) => other.name !== name && other.required === required);
    shared.set(required, isRepeated ? new Shared(`${group?.name ?? ''}${name}Begun`, when(required)) : when(required));
  }
  return new Map(fields.map((field) => [field.name, fieldContent(field, group, shared)]));
}

function fieldContent(field: Field, group: Field | undefined, conditions: ReadonlyMap<Condition, Content>): Keys {
  const { label, help, required, visible } = field;
  const { fields, ...own } = inputKeys(field, group !== undefined);
  return {
    label,
    required: isCheckbox(field) || required === false ? undefined : required === true || conditions.get(required),
    visible: visible && when(visible),
    ...own,
    // A radio button cannot be unticked.
    widget:
      Array.isArray(own.options) && own.options.length <= MOST_RADIO_BUTTONS && !own.multiple && required !== true
        ? 'select'
        : undefined,
    help: help === group?.help ? undefined : helpFrom(help, label),
    fields,
  };
}

function when(condition: Condition): Content {
  return { when: conditionText(condition) };
}

function inputKeys(field: Field, isCell: boolean): Keys {
  const { input, required, isInOptionalPart } = field;
  switch (input.kind) {
    case 'marker':
      return { type: 'checkbox' };
    case 'question':
      return { options: input.alternatives.map(({ value, label }) => ({ value, label })) };
    case 'group': {
      // `minRows` would hold for a part that is not begun, too.
      const minRows = input.min > 1 && required === true ? Math.min(input.min, MOST_ROWS) : undefined;
      const maxRows = Math.min(Number.isFinite(input.max) ? input.max : Math.max(input.min, USUAL_ROWS), MOST_ROWS);
      return {
        minRows,
        maxRows: maxRows === USUAL_ROWS ? undefined : maxRows,
        fields: fieldsContent(input.cells, field),
      };
    }
    case 'value': {
      // A default would begin an optional part, or fill every row.
      const takesDefault =
        required === true && !isInOptionalPart && !isCell && !/^(file|.*[tT]ime)$/.test(input.value.type);
      return {
        ...valueKeys(field, input.value, input.most),
        default: (takesDefault && input.value.default) || undefined,
      };
    }
  }
}

function valueKeys(field: Field, value: Value, most: number): Keys {
  if (isCheckbox(field)) return { type: 'checkbox' };
  if (isYesOrNo(field))
    return {
      options: [
        { value: new Literal('true'), label: 'Yes' },
        { value: new Literal('false'), label: 'No' },
      ],
    };
  if (optionsOf(value).length > 0) return { options: optionsContent(value), multiple: most > 1 || undefined };
  const { type, min, max, places, accept } = value;
  switch (type) {
    case 'integer':
      return min === '1'
        ? { type: 'positiveInteger', max: bound(max) }
        : { type, min: bound(min, -1), max: bound(max) };
    case 'number':
      return {
        type,
        places: places !== undefined && places <= 30 ? places : undefined,
        min: bound(min, -1),
        max: bound(max),
      };
    case 'date':
      return { type, min, max };
    case 'time':
      return { type, seconds: true };
    case 'localDateTime':
      return { type: 'dateTime' };
    case 'dateTime':
      return { type, timeZone: Intl.DateTimeFormat().resolvedOptions().timeZone };
    case 'file': {
      const types = accept?.filter(
        (each) => /^[\w.+-]+\/([\w.+-]+|\*)$/.test(each) && each !== 'application/octet-stream',
      );
      return {
        type,
        accept: types?.length === accept?.length && types?.length ? types : undefined,
        maxFiles: most > 1 ? Math.min(most, MOST_FILES) : undefined,
      };
    }
    default:
      return textKeys(field, value);
  }
}

function textKeys({ steps }: Field, value: Value): Keys {
  const { minLength = 0, maxLength, patterns = [] } = value;
  const words = splitWords(steps.at(-1)?.name ?? '')
    .join(' ')
    .toLowerCase();
  const isFree = value.type === 'text' && patterns.length === 0;
  const isRoomy = isFree && (maxLength ?? Number.POSITIVE_INFINITY) >= 30;
  const guessed = isRoomy && minLength < 6 && /\be ?mail( address)?$/.test(words) ? 'email' : undefined;
  const isLong = isFree && (value.multiline || (LONG_TEXT.test(words) && (maxLength ?? 1000) > 255));
  return {
    type: value.type === 'text' ? guessed : value.type,
    multiline: (isLong && !guessed) || undefined,
    autocomplete: /\bpassword$/.test(words) ? 'new-password' : undefined,
    minLength: minLength > 1 ? minLength : undefined,
    maxLength: maxLength && maxLength < MACHINE_BOUND ? maxLength : undefined,
    pattern:
      patterns.length > 1
        ? `${patterns
            .slice(1)
            .map((each) => `(?=(?:${each})$)`)
            .join('')}(?:${patterns[0]})`
        : patterns[0],
    placeholder: shapeOf(value),
  };
}

function optionsContent(value: Value): Content[] {
  return optionsOf(value).map(({ value: code, label }) => {
    // Short capitals are codes that people know, such as EUR.
    const isName =
      /^\p{L}[\p{L}\p{N}_-]*$/u.test(code) && !/^[\p{Lu}\p{N}_-]{1,4}$/u.test(code) && /\p{L}{3}/u.test(code);
    const shown = oneLine(label ?? '') || (isName ? inWords(code) : code);
    return shown === code ? code : { value: code, label: shown };
  });
}

/** `direction` is -1 for a lower bound. */
function bound(text: string | undefined, direction: 1 | -1 = 1): Content {
  return text !== undefined && /^-?\d+(\.\d+)?$/.test(text) && direction * Number(text) < MACHINE_BOUND
    ? new Literal(text)
    : undefined;
}
