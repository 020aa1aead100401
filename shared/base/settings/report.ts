import { unknownName } from '../text/wording.ts';
export type KeyPath = readonly PropertyKey[];

/** Notes a problem at a key of a file. */
export type Report = (key: KeyPath, message: string) => void;

/** A report whose keys count from `parent`. */
export function reportBelow(parent: KeyPath, report: Report): Report {
  return (key, message) => report([...parent, ...key], message);
}

/** What a file names at `key`. If there is no such thing, that is reported. */
export function findNamed<Named>(
  known: ReadonlyMap<string, Named>,
  kind: string,
  name: string,
  key: KeyPath,
  report: Report,
): Named | undefined {
  if (!known.has(name)) report(key, unknownName(kind, name, known.keys()));
  return known.get(name);
}
