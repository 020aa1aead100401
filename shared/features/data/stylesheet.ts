import { messageOf } from '#shared/base/result/errors.ts';
import { readBytes } from '#shared/base/settings/files.ts';
import type { Findings } from '#shared/base/settings/problem.ts';
import { decodeDocument } from '#shared/base/text/charset.ts';
import { MalformedError } from '#shared/base/text/position.ts';
import { NodeBudget } from '#shared/content/document/budget.ts';
import type { DocumentLimits, DocumentNode } from '#shared/content/document/document.ts';
import { parseXml, type TreeNode } from '#shared/content/document/xml/parse.ts';
import { xmlFormat } from '#shared/content/document/xml/xml-format.ts';

export const XSLT = 'http://www.w3.org/1999/XSL/Transform';

// Given a node to look up, the library's key() finds nothing, without a word.
const KEY_WITHOUT_STRING = /\bkey\s*\(\s*(['"])[^'"]*\1\s*,(?!\s*(['"]|(string|concat)\s*\())/;

export type Stylesheet = readonly TreeNode[];

export function readStylesheet(path: string, limits: DocumentLimits, findings: Findings): Stylesheet | undefined {
  const bytes = readBytes(path, findings);
  if (bytes === undefined) return undefined;
  try {
    const text = decodeDocument({ bytes });
    const namespaces = new Map([['xsl', XSLT]]);
    const { top } = xmlFormat.compile(text, limits)();
    const select = (expression: string): DocumentNode[] => top.select({ expression, namespaces });
    const has = (expression: string): boolean => select(expression).length > 0;
    if (!has('/xsl:stylesheet | /xsl:transform')) throw new Error('Its root is not xsl:stylesheet.');
    if (has('//xsl:import | //xsl:include')) throw new Error('It cannot import or include another.');
    if (has("//@disable-output-escaping[. = 'yes']"))
      throw new Error("disable-output-escaping would turn a record's text into markup.");
    if (select('//@*').some((attribute) => KEY_WITHOUT_STRING.test(attribute.text() ?? '')))
      throw new Error("Give key() its value as a string, as in key('city', string(@id)).");
    return parseXml(text, { budget: new NodeBudget(limits) });
  } catch (error) {
    const line = error instanceof MalformedError ? error.position.line : 1;
    findings.problem({ file: path, line }, `Not a stylesheet that can be used: ${messageOf(error)}`);
    return undefined;
  }
}
