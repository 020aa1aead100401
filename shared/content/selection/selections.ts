import * as z from 'zod';
import { SinkError } from '#shared/base/result/errors.ts';
import type { KeyPath, Report } from '#shared/base/settings/report.ts';
import type { DocumentFormat, Namespaces, Selector } from '../document/document.ts';
import { jsonFormat } from '../document/json/json-format.ts';
import { xmlFormat } from '../document/xml/xml-format.ts';

const FORMATS = [jsonFormat, xmlFormat];

export const namespacesSchema = z.record(z.string(), z.string()).prefault({}).describe('Prefixes for the XPaths.');

/** The selections that are to read one reply. Each is a JSON selection or an XPath, as that reply is JSON or XML. */
export class Selections {
  readonly namespaces: Namespaces;
  readonly #report: Report;
  /** The formats in which every selection so far is valid. */
  #possible: readonly DocumentFormat[] = FORMATS;

  constructor(namespaces: Readonly<Record<string, string>>, report: Report) {
    this.namespaces = new Map(Object.entries(namespaces));
    this.#report = report;
  }

  add(key: KeyPath, expression: string): Selector {
    const selector = { expression, namespaces: this.namespaces };
    const meant = formatsMeantBy(expression);
    const valid = meant.filter((format) => format.checkSelector(selector) === undefined);
    const possible = this.#possible.filter((format) => valid.includes(format));
    if (valid.length === 0) {
      const problem = meant[0]?.checkSelector(selector) ?? '';
      this.#report(key, problem.replace('add a NamespaceMapping for it', 'add it under namespaces'));
    } else if (possible.length === 0) {
      this.#report(key, 'JSON selections and XPaths are mixed, and no reply could be read by both.');
    } else {
      this.#possible = possible;
    }
    return selector;
  }

  /** Opens a reply as JSON or as XML, and refuses one that the selections cannot read. Ask after adding them all. */
  format(): DocumentFormat {
    const possible = this.#possible;
    return {
      ...(possible[0] ?? jsonFormat),
      name: 'reply',
      compile: (text, limits, isReply) => formatAmong(possible, text).compile(text, limits, isReply),
      readInSteps: (text, limits) => formatAmong(possible, text).readInSteps(text, limits),
    };
  }
}

function formatAmong(possible: readonly DocumentFormat[], text: string): DocumentFormat {
  // A proxy's error page may be well-formed XML, in which no selection would find the refusal.
  if (/^\s*(<\?xml[^>]*>\s*)?<(!doctype html|html|head|body|h1|title)\b/i.test(text.slice(0, 512)))
    throw new SinkError('bad_document', 'It is an HTML page.');
  const format = /^\s*</.test(text) ? xmlFormat : jsonFormat;
  if (possible.includes(format)) return format;
  throw new SinkError('bad_document', `It is not ${possible[0]?.name}, which the selections are written for.`);
}

// `a.b` is a valid XPath too, and `a/b` a valid member's name. Read so, they would find nothing, and hide a refusal.
function formatsMeantBy(expression: string): readonly DocumentFormat[] {
  const steps = expression.replace(/\[[^\]]*\]/g, '');
  if (/[/(]/.test(steps)) return [xmlFormat];
  return /[^.]\./.test(steps) ? [jsonFormat] : FORMATS;
}
