import { Pair, parseLines } from 'dot-properties';
import type { Findings, Place } from '#shared/base/settings/problem.ts';
import { keywordFinder } from '#shared/base/text/keyword.ts';
import { didYouMean, oneOf, quote } from '#shared/base/text/wording.ts';

const SETTINGS = [
  'Name',
  'BeanListProviderID',
  'Type',
  'ListItemSelection',
  'Extends',
  'Escape',
  // These serve the portal's cache and authoring pages, and are only accepted.
  'Shared',
  'ResourceBundleBaseName',
  'ShowInAuthoringUI',
  'IsShownInAuthoringUI',
] as const;
const DECLARATIONS = [
  'ItemAttribute',
  'AssociatedItemAttribute',
  'ConstructedItemAttribute',
  'ComputedItemAttribute',
  'ListProperty',
  'ComputedListProperty',
] as const;
const METADATA = [
  'Type',
  'Default',
  'Format',
  'FormatLocale',
  'Escape',
  'Shared',
  'Depends',
  'Processors',
  'ShowInAuthoringUI',
  'IsShownInAuthoringUI',
] as const;
const KEYS = [...SETTINGS, ...DECLARATIONS, 'NamespaceMapping'] as const;

type MetadataKey = (typeof METADATA)[number];

export interface Entry extends Place {
  readonly value: string;
}

/** What the entries say of one attribute. A profile may give only metadata, for an attribute that it inherits. */
export interface Declaration {
  definition?: Entry & { readonly key: (typeof DECLARATIONS)[number] };
  readonly metadata: Map<MetadataKey, Entry>;
}

/** The entries that share one profile id. */
export interface ProfileEntries {
  readonly id: string;
  readonly place: Place;
  readonly settings: Map<(typeof SETTINGS)[number], Entry>;
  readonly namespaces: Map<string, Entry>;
  readonly attributes: Map<string, Declaration>;
  readonly properties: Map<string, Declaration>;
}

const findKey = keywordFinder(KEYS);
const findSetting = keywordFinder(SETTINGS);
const findDeclaration = keywordFinder(DECLARATIONS);
const findMetadata = keywordFinder(METADATA);

/** Groups a .properties file's entries by profile. As in Java, the last of a repeated key wins. */
export function readEntries(text: string, file: string, findings: Findings): ProfileEntries[] {
  const profiles = new Map<string, ProfileEntries>();
  let line = 1;
  let counted = 0;
  for (const pair of parseLines(text, true)) {
    if (!(pair instanceof Pair)) continue;
    line += text.slice(counted, pair.range[0]).split('\n').length - 1;
    counted = pair.range[0];
    const entry: Entry = { file, line, value: pair.value.trimEnd() };
    const segments = pair.key.split('.');
    const keyIndex = findKeyIndex(segments);
    if (keyIndex < 0) {
      const hint = didYouMean(segments[1] ?? '', KEYS) || ' An entry is named <profile id>.<key>.';
      findings.problem(entry, `${quote(pair.key)} has no known key.${hint}`);
      continue;
    }
    const id = segments.slice(0, keyIndex).join('.');
    const profile = profiles.get(id) ?? emptyProfile(id, entry);
    profiles.set(id, profile);
    const problem = addEntry(profile, segments.slice(keyIndex), entry);
    if (problem !== undefined) findings.problem(entry, `${pair.key}: ${problem}`);
  }
  return [...profiles.values()];
}

export function emptyProfile(id: string, place: Place): ProfileEntries {
  return { id, place, settings: new Map(), namespaces: new Map(), attributes: new Map(), properties: new Map() };
}

// An id may hold dots. But in x.ItemAtribute.name the key is the misspelt one, not "name".
function findKeyIndex(segments: readonly string[]): number {
  const index = segments.findIndex((segment, position) => position > 0 && findKey(segment) !== undefined);
  const misspelt = segments.slice(1, index).some((segment) => segment.length > 8 && didYouMean(segment, KEYS) !== '');
  return misspelt ? -1 : index;
}

function addEntry(
  profile: ProfileEntries,
  [keyText = '', ...rest]: readonly string[],
  entry: Entry,
): string | undefined {
  const setting = findSetting(keyText);
  if (setting !== undefined) {
    profile.settings.set(setting, entry);
    return rest.length === 0 ? undefined : `Nothing may follow ${setting}.`;
  }
  const [name, metadataText, ...excess] = rest;
  if (!name) return `A name must follow ${keyText}.`;
  const key = findDeclaration(keyText);
  if (key === undefined) {
    profile.namespaces.set(rest.join('.'), entry);
    return undefined;
  }
  const metadataKey = findMetadata(metadataText ?? '');
  if (metadataText !== undefined && (metadataKey === undefined || excess.length > 0)) {
    const hint = didYouMean(metadataText, METADATA) || ` A name cannot hold a dot, and metadata is ${oneOf(METADATA)}.`;
    return `Unknown metadata key ${quote(rest.slice(1).join('.'))}.${hint}`;
  }
  const declarations = key.endsWith('Property') ? profile.properties : profile.attributes;
  const declaration: Declaration = declarations.get(name) ?? { metadata: new Map() };
  declarations.set(name, declaration);
  if (metadataKey === undefined) declaration.definition = { ...entry, key };
  else declaration.metadata.set(metadataKey, entry);
  return undefined;
}

export function commaSeparated(entry: Entry | undefined): string[] {
  return (entry?.value.split(',') ?? []).map((name) => name.trim()).filter((name) => name !== '');
}
