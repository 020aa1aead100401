import { type FieldDescription, findField } from '#shared/content/description/description.ts';

/** Gives the id of a field's or a cell's control. A name may hold a space, which an id cannot. */
export function idsIn(fields: readonly FieldDescription[], prefix: string): (name: string) => string {
  const position = (among: readonly FieldDescription[], name: string): number =>
    among.findIndex(({ rules }) => rules.name === name);
  return (name) => {
    const [own = '', row, member = ''] = name.split(/\[(\w+)\]\./);
    const id = `${prefix}-${position(fields, own)}`;
    return row === undefined ? id : `${id}-${row}-${position(findField(fields, own)?.fields ?? [], member)}`;
  };
}
