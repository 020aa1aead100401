import { join } from 'node:path';
import { SinkError } from '#shared/base/result/errors.ts';
import { listFiles, readBytes } from '#shared/base/settings/files.ts';
import type { Findings, Problem } from '#shared/base/settings/problem.ts';
import { decodeDocument } from '#shared/base/text/charset.ts';
import { MalformedError } from '#shared/base/text/position.ts';
import type { DocumentLimits, Namespaces } from '#shared/content/document/document.ts';
import { jsonFormat } from '#shared/content/document/json/json-format.ts';
import { placeholdersIn } from '#shared/content/document/placeholder.ts';
import { xmlFormat } from '#shared/content/document/xml/xml-format.ts';
import type { Profile } from '#shared/content/profile/profile.ts';

export interface Template {
  readonly file: string;
  readonly bytes: Buffer;
}

export function loadTemplates(folder: string, findings: Findings): Map<string, Template> {
  const templates = new Map<string, Template>();
  for (const path of listFiles(folder)) {
    const file = join(folder, path);
    const bytes = readBytes(file, findings);
    // macOS stores accented file names decomposed.
    if (bytes !== undefined) templates.set(path.normalize(), { file, bytes });
  }
  return templates;
}

/** Parses the templates whose names tell their format. One with a placeholder is a fragment, any other a document. */
export function checkTemplates(
  templates: Iterable<Template>,
  profiles: Iterable<Profile>,
  limits: DocumentLimits,
): Problem[] {
  const namespaces: Namespaces = new Map([...profiles].flatMap((profile) => [...profile.namespaces]));
  return [...templates].flatMap(({ file, bytes }) => {
    if (!/\.(xml|atom|xhtml|svg|json)$/i.test(file)) return [];
    const format = /\.json$/i.test(file) ? jsonFormat : xmlFormat;
    try {
      const text = decodeDocument({ bytes });
      if (placeholdersIn(text).length > 0) format.checkFragment(text, namespaces, limits);
      else format.compile(text, limits);
      return [];
    } catch (error) {
      if (error instanceof SinkError) return [{ file, line: 1, message: error.message }];
      if (!(error instanceof MalformedError)) throw error;
      const { line, column } = error.position;
      return [{ file, line, message: `Ill-formed ${format.name} at column ${column}: ${error.message}` }];
    }
  });
}
