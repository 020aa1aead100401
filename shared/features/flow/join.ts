import { appendTo } from '#shared/base/collections/append.ts';
import { SinkError, tooLarge } from '#shared/base/result/errors.ts';
import { textsOf } from '#shared/content/validation/form-check.ts';
import type { Row } from '../form/scope.ts';
import type { JoinSettings } from './schema.ts';

/** In the order of the left rows. As in SQL, an empty key matches nothing. */
export function join(left: readonly Row[], right: readonly Row[], { on, type }: JoinSettings, mostRows: number): Row[] {
  const keyOf = ({ cells }: Row, name: string): string | undefined => textsOf(cells.get(name) ?? []).at(-1);
  const partners = new Map<string | undefined, Row[]>();
  for (const row of right) appendTo(partners, keyOf(row, on.right), row);
  partners.delete(undefined);

  const [noLeft, noRight] = [blankLike(left), blankLike(right)];
  // A visitor's value must never pass for the back end's.
  const clash = [...noLeft.cells.keys()].find(
    (name) => noRight.cells.has(name) && !(name === on.left && name === on.right),
  );
  if (clash !== undefined) throw new SinkError('unknown_attribute', `Both sides of the join have a column ${clash}.`);

  const rows: Row[] = [];
  const add = (first: Row, second: Row): void => {
    if (rows.length >= mostRows) throw tooLarge('The join has too many rows', 'rows', mostRows);
    const cells = first === noLeft ? [...first.cells, ...second.cells] : [...second.cells, ...first.cells];
    rows.push({
      place: first.place ?? second.place,
      cells: new Map(cells),
      sparse: left.length === 0 || right.length === 0,
    });
  };
  const unmatched = new Set(right);
  for (const row of left) {
    for (const partner of partners.get(keyOf(row, on.left)) ?? (type === 'inner' ? [] : [noRight])) {
      add(row, partner);
      unmatched.delete(partner);
    }
  }
  if (type === 'full') for (const row of unmatched) add(noLeft, row);
  return rows;
}

function blankLike([row]: readonly Row[]): Row {
  return { cells: new Map(Array.from(row?.cells.keys() ?? [], (name) => [name, []])) };
}
