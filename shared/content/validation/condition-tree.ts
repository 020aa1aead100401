export const COMPARISONS = ['==', '!=', '<', '<=', '>', '>='] as const;

/** A parsed condition, as plain data. */
export type Condition =
  | boolean
  | { readonly kind: 'text' | 'number'; readonly value: string }
  | { readonly kind: 'getValue' | 'isVisible'; readonly field: string }
  | { readonly kind: 'not' | 'isEmpty'; readonly operand: Condition }
  | {
      readonly kind: '&&' | '||' | 'contains' | (typeof COMPARISONS)[number];
      readonly left: Condition;
      readonly right: Condition;
    };

export function fieldsIn(condition: Condition): string[] {
  if (typeof condition === 'boolean' || 'value' in condition) return [];
  if ('field' in condition) return [condition.field];
  return 'operand' in condition
    ? fieldsIn(condition.operand)
    : [...fieldsIn(condition.left), ...fieldsIn(condition.right)];
}
