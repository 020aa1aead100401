import { readText } from '../config/files.ts';
import type { Findings } from '../config/problem.ts';
import type { DocumentLimits } from '../document/document.ts';
import { xmlFormat } from '../document/xml/xml-format.ts';
import { messageOf } from '../protocol/errors.ts';

export function readStylesheet(path: string, limits: DocumentLimits, findings: Findings): string | undefined {
  const text = readText(path, findings, 'tolerated');
  if (text === undefined) return undefined;
  try {
    const namespaces = new Map([['xsl', 'http://www.w3.org/1999/XSL/Transform']]);
    const { top } = xmlFormat.compile(text, limits)();
    const has = (expression: string): boolean => top.select({ expression, namespaces }).length > 0;
    if (!has('/xsl:stylesheet | /xsl:transform')) throw new Error('Its root is not xsl:stylesheet.');
    if (has('//xsl:import | //xsl:include')) throw new Error('It cannot import or include another.');
    if (has("//@disable-output-escaping[. = 'yes']"))
      throw new Error("disable-output-escaping would turn a record's text into markup.");
    return text;
  } catch (error) {
    return findings.problem({ file: path, line: 1 }, `Not a stylesheet that can be used: ${messageOf(error)}`);
  }
}
