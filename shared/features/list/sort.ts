import type { Attribute } from '#shared/content/profile/profile.ts';
import { compareNumbers, isCanonicalNumber } from '#shared/content/validation/number.ts';
import type { Row } from './table.ts';

type Comparison = (left: string, right: string) => number;

/** By each row's first value. Rows without one come last in either order, and ties keep the source's order. */
export function sortRows(rows: readonly Row[], { name, type }: Attribute, descending: boolean): Row[] {
  const keyed = rows.map((row) => ({ row, key: row.cells.get(name)?.[0]?.trim() ?? '' }));
  const filled = keyed.filter(({ key }) => key !== '');
  const compare = comparisonFor(
    type,
    filled.map(({ key }) => key),
  );
  filled.sort((a, b) => (descending ? compare(b.key, a.key) : compare(a.key, b.key)));
  return [...filled, ...keyed.filter(({ key }) => key === '')].map(({ row }) => row);
}

function comparisonFor(type: Attribute['type'], keys: readonly string[]): Comparison {
  // Dates are ISO 8601 in UTC by now, and "false" comes before "true".
  if (type === 'Date' || type === 'Boolean') return (a, b) => Number(a > b) - Number(a < b);
  if (keys.every(isCanonicalNumber)) return (a, b) => Number(a) - Number(b) || (a === b ? 0 : compareNumbers(a, b));
  return new Intl.Collator('en', { numeric: true }).compare;
}
