const CELL = /^([^[]+)\[(0|[1-9]\d{0,3})\]\.(.+)$/s;

/** Stands for the index in the markup of a row that is yet to be added. */
export const NEW_ROW = '__row__';

/** One field in one row of a repeating group. A row's index only orders it: there may be gaps. */
export interface Cell {
  readonly group: string;
  readonly row: string;
  readonly member: string;
}

export function cellName({ group, row, member }: Cell): string {
  return `${group}[${row}].${member}`;
}

export function parseCell(name: string): Cell | undefined {
  const [, group, row = '', member = ''] = CELL.exec(name) ?? [];
  return group === undefined ? undefined : { group, row, member };
}

/** The indexes of a group's rows among posted names, in order. */
export function rowsAmong(names: Iterable<string>, group: string): string[] {
  const rows = new Set<string>();
  for (const name of names) {
    const cell = parseCell(name);
    if (cell?.group === group) rows.add(cell.row);
  }
  return [...rows].sort((a, b) => Number(a) - Number(b));
}

/** PHP and Rails have taught authors to name several boxes `topic[]`, and some libraries write `topic[0]`. */
export function fieldNameOf(posted: string): string {
  return posted.endsWith(']') ? posted.replace(/\[\d*\]$/, '') : posted;
}
