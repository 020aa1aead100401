import type { Findings } from '#shared/base/settings/problem.ts';
import { didYouMean, quote } from '#shared/base/text/wording.ts';
import type { Attribute, DeclaredAttribute } from './profile.ts';

const REFERENCE = /\{\$([^{}]+)\}/g;

export function fillAttributes(template: string, textOf: (name: string) => string): string {
  return template.replace(REFERENCE, (_: string, name: string) => textOf(name.trim()));
}

/** The attributes whose values must be known before this one's. */
export function dependenciesOf(attribute: Attribute, attributes: ReadonlyMap<string, Attribute>): string[] {
  if (attribute.source.kind !== 'computed') return namedBy(attribute);
  // As in the portal, a computation sees all that is not computed, without saying so.
  const given = [...attributes.values()].filter(
    (other) => !reaches(other, ({ source }) => source.kind === 'computed', attributes),
  );
  return [...given.map(({ name }) => name), ...attribute.depends];
}

export function checkDependencies(attributes: ReadonlyMap<string, DeclaredAttribute>, findings: Findings): void {
  for (const attribute of attributes.values()) {
    for (const name of namedBy(attribute)) {
      const other = attributes.get(name);
      if (other === undefined) {
        findings.problem(
          attribute.place,
          `${attribute.name} needs the unknown attribute ${quote(name)}.${didYouMean(name, attributes.keys())}`,
        );
      } else if (reaches(other, (each) => each === attribute, attributes)) {
        findings.problem(attribute.place, `${attribute.name} depends on itself, through ${name}.`);
      }
    }
  }
}

function namedBy({ source, depends }: Attribute): string[] {
  if (source.kind === 'associated') return [source.link, ...depends];
  const references =
    source.kind === 'constructed'
      ? Array.from(source.template.matchAll(REFERENCE), ([, name = '']) => name.trim())
      : [];
  return [...references, ...depends];
}

function reaches(
  from: Attribute,
  isSought: (attribute: Attribute) => boolean,
  attributes: ReadonlyMap<string, Attribute>,
  seen: Set<Attribute> = new Set(),
): boolean {
  if (isSought(from)) return true;
  if (seen.has(from)) return false;
  seen.add(from);
  return namedBy(from)
    .flatMap((name) => attributes.get(name) ?? [])
    .some((next) => reaches(next, isSought, attributes, seen));
}
