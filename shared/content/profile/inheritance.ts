import type { Findings } from '#shared/base/settings/problem.ts';
import { didYouMean, quote } from '#shared/base/text/wording.ts';
import { commaSeparated, type Declaration, emptyProfile, type ProfileEntries } from './entries.ts';

/** Folds each profile's ancestors into it, entry by entry: its own win, then those of the earlier ancestor. */
export function inherit(
  declared: ReadonlyMap<string, ProfileEntries>,
  findings: Findings,
): Map<string, ProfileEntries> {
  const resolved = new Map<string, ProfileEntries>();

  const resolve = (name: string, own: ProfileEntries, heirs: readonly string[]): ProfileEntries => {
    const known = resolved.get(name);
    if (known !== undefined) return known;
    const merged = emptyProfile(own.id, own.place);
    const extension = own.settings.get('Extends');
    const place = extension ?? own.place;
    const chain = [...heirs, name];
    for (const parentName of commaSeparated(extension).reverse()) {
      const parent = declared.get(parentName);
      if (parent === undefined) {
        findings.problem(
          place,
          `Extends names the unknown profile ${quote(parentName)}.${didYouMean(parentName, declared.keys())}`,
        );
      } else if (chain.includes(parentName)) {
        findings.problem(
          place,
          `Extends makes a cycle: ${[...chain.slice(chain.indexOf(parentName)), parentName].join(' → ')}.`,
        );
      } else {
        overlay(merged, resolve(parentName, parent, chain));
      }
    }
    overlay(merged, own);
    resolved.set(name, merged);
    return merged;
  };

  for (const [name, own] of declared) resolve(name, own, []);
  return resolved;
}

function overlay(base: ProfileEntries, top: ProfileEntries): void {
  for (const [key, entry] of top.settings) base.settings.set(key, entry);
  for (const [prefix, entry] of top.namespaces) base.namespaces.set(prefix, entry);
  overlayDeclarations(base.attributes, top.attributes);
  overlayDeclarations(base.properties, top.properties);
}

function overlayDeclarations(base: Map<string, Declaration>, top: ReadonlyMap<string, Declaration>): void {
  for (const [name, { definition, metadata }] of top) {
    const below = base.get(name);
    base.set(name, {
      definition: definition ?? below?.definition,
      metadata: new Map([...(below?.metadata ?? []), ...metadata]),
    });
  }
}
