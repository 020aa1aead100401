import type { FieldSettings, ListedOptions, OptionSource } from '../form/field-schema.ts';

/** By field. One in a repeating group is named `<group>[].<field>`. */
export function sourcesOf(
  { fields = {} }: Pick<FieldSettings, 'fields'>,
  prefix: string = '',
): (readonly [string, OptionSource])[] {
  return Object.entries<FieldSettings>(fields).flatMap(([name, field]) =>
    field.options && !Array.isArray(field.options)
      ? [[prefix + name, field.options] as const]
      : sourcesOf(field, `${name}[].`),
  );
}

export function attributesOf({ value, label, tooltip, sortCriteria }: ListedOptions): string[] {
  return [value, label, tooltip, sortCriteria].filter((name) => name !== undefined);
}
