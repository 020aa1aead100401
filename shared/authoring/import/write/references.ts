import type { Condition, Field, Secret, Slot } from '../plan/outline.ts';
import { isCheckbox } from '../plan/outline.ts';
import { optionsOf } from '../plan/shapes.ts';
import { nameFrom } from '../plan/words.ts';
import { constantText } from './yaml.ts';

/** `prefix` is `item.` inside a row of a body. */
export function conditionText(condition: Condition, prefix: string = ''): string {
  if (condition.kind === 'answer') return `${prefix}${condition.question.name} == '${condition.value}'`;
  // As a condition, the answer No would count as no answer.
  const isEntered = (field: Field): string =>
    isYesOrNo(field) ? `!isEmpty(${prefix}${field.name})` : prefix + field.name;
  return condition.fields.map(isEntered).join(' || ');
}

export function slotText(slot: Slot, prefix: string, isJson: boolean = false): string {
  if (slot.kind === 'constant') return constantText(slot.text);
  if (slot.kind === 'secret') return `\${secret.${secretName(slot)}}`;
  return `\${${prefix}${slot.field.name}${isJson ? conversionOf(slot.field) : ''}}`;
}

export function secretName({ name }: Secret): string {
  return nameFrom([name.replace(/[^ -~]/g, '')]);
}

export function isYesOrNo(field: Field): boolean {
  return field.input.kind === 'value' && field.input.value.type === 'boolean' && !isCheckbox(field);
}

function conversionOf(field: Field): string {
  if (field.input.kind !== 'value') return '';
  const { value } = field.input;
  const isChoice = optionsOf(value).length > 0 || isYesOrNo(field);
  if (value.type !== 'integer' && value.type !== 'number' && value.type !== 'boolean') return '';
  if (value.isQuoted) return isChoice ? '' : ':string';
  if (!isChoice) return '';
  return value.type === 'boolean' ? ':boolean' : ':number';
}
