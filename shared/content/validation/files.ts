import { forbiddenCharacter } from '#shared/base/text/characters.ts';
import type { FileFacts, FileFormat, RuleCode } from './rules.ts';
/** A file whose label `accept` refuses, but whose ending it knows, gets the type of that ending. */
export function relabelled<File extends FileFacts>(file: File, { accept = [], typesByEnding = {} }: FileFormat): File {
  const ending = /\.([^.]+)$/.exec(file.filename)?.[1]?.toLowerCase() ?? '';
  if (!Object.hasOwn(typesByEnding, ending) || accept.some((entry) => isOfType(file.contentType, entry))) return file;
  return { ...file, contentType: typesByEnding[ending] ?? file.contentType };
}

export function checkFiles(
  files: readonly FileFacts[],
  { accept, maxSize, maxFiles }: FileFormat,
): RuleCode | undefined {
  if (files.length > maxFiles) return 'maxFiles';
  if (files.some(({ filename }) => forbiddenCharacter(filename) !== undefined)) return 'character';
  if (accept !== undefined && !files.every((file) => accept.some((entry) => isAccepted(file, entry)))) return 'accept';
  return maxSize !== undefined && files.some(({ size }) => size > maxSize) ? 'maxSize' : undefined;
}

function isAccepted({ filename, contentType }: FileFacts, entry: string): boolean {
  return entry.startsWith('.') ? filename.toLowerCase().endsWith(entry.toLowerCase()) : isOfType(contentType, entry);
}

/** `entry` is a type, or a kind such as image/*. */
export function isOfType(contentType: string, entry: string): boolean {
  const wanted = entry.toLowerCase();
  return wanted.endsWith('/*') ? contentType.startsWith(wanted.slice(0, -1)) : contentType === wanted;
}
