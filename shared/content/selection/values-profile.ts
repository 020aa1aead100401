import type { KeyPath, Report } from '#shared/base/settings/report.ts';
import type { Selector } from '../document/document.ts';
import { parseCommonDate } from '../profile/default-date.ts';
import type { Attribute, Profile } from '../profile/profile.ts';
import { Selections } from './selections.ts';

interface ValuesSettings {
  readonly items?: string;
  readonly values: Readonly<Record<string, string>>;
  readonly namespaces: Readonly<Record<string, string>>;
}

/** The profile that `items` and `values` stand in place of. `others` are further selections in the same document. */
export function profileOfValues(
  { items, values, namespaces }: ValuesSettings,
  report: Report,
  others: readonly (readonly [KeyPath, string])[] = [],
): Profile {
  const selections = new Selections(namespaces, report);
  for (const [key, expression] of others) selections.add(key, expression);
  const itemSelector = items === undefined ? undefined : selections.add(['items'], items);
  const attributes = Object.entries(values).map(([name, expression]) =>
    plainAttribute(name, selections.add(['values', name], expression)),
  );
  return {
    ...profileOfSelections(selections),
    items: itemSelector,
    attributes: new Map(attributes.map((attribute) => [attribute.name, attribute])),
  };
}

/** One with no attributes, which only opens what the selections can read. */
export function profileOfSelections(selections: Selections): Profile {
  return {
    name: 'values',
    format: selections.format(),
    namespaces: selections.namespaces,
    startsAtTop: true,
    attributes: new Map(),
    properties: new Map(),
  };
}

function plainAttribute(name: string, selector: Selector): Attribute {
  return {
    name,
    source: { kind: 'selected', selector },
    type: 'String',
    parseDate: parseCommonDate,
    escape: 'none',
    depends: [],
    processors: [],
  };
}
