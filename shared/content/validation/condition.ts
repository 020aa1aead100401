import type { COMPARISONS, Condition } from './condition-tree.ts';
import { fieldsIn } from './condition-tree.ts';
import { compareTimes } from './date-time.ts';
import { compareNumbers, isCanonicalNumber } from './number.ts';

/** What a condition can know of the other fields. */
export interface FieldFacts {
  /** In canonical form. A field that is empty or not visible has none. */
  valuesOf(field: string): readonly string[];
  isVisible(field: string): boolean;
}

export function holds(condition: Condition, facts: FieldFacts): boolean {
  const text = textOf(condition, facts);
  return text !== '' && text !== 'false';
}

function textOf(condition: Condition, facts: FieldFacts): string {
  return String(evaluate(condition, facts));
}

function evaluate(condition: Condition, facts: FieldFacts): string | boolean {
  if (typeof condition === 'boolean') return condition;
  if ('value' in condition) return condition.value;
  if ('field' in condition)
    return condition.kind === 'isVisible'
      ? facts.isVisible(condition.field)
      : (facts.valuesOf(condition.field).at(-1) ?? '');
  if ('operand' in condition)
    return condition.kind === 'not' ? !holds(condition.operand, facts) : textOf(condition.operand, facts) === '';
  const { kind, left, right } = condition;
  if (kind === '&&') return holds(left, facts) && holds(right, facts);
  if (kind === '||') return holds(left, facts) || holds(right, facts);
  const [a, b] = [textOf(left, facts), textOf(right, facts)];
  if (kind === 'contains') return fieldsIn(left).some((field) => facts.valuesOf(field).includes(b));
  return compare(
    kind,
    a,
    b,
    [left, right].some((side) => typeof side === 'object' && side.kind === 'number'),
  );
}

// Equality is of text unless a number is written, so that the postcode "01109" is not "1109".
function compare(operator: (typeof COMPARISONS)[number], a: string, b: string, withNumber: boolean): boolean {
  const numeric = isCanonicalNumber(a) && isCanonicalNumber(b);
  const byTime = compareTimes(a, b);
  if (operator === '==' || operator === '!=')
    return (numeric && withNumber ? compareNumbers(a, b) === 0 : a === b || byTime === 0) === (operator === '==');
  if (a === '' || b === '' || (withNumber && !numeric)) return false;
  const order = numeric ? compareNumbers(a, b) : (byTime ?? Number(a > b) - Number(a < b));
  if (order === 0) return operator.endsWith('=');
  return operator.startsWith('<') ? order < 0 : order > 0;
}
