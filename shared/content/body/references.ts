import { messageOf } from '#shared/base/result/errors.ts';
import type { KeyPath, Report } from '#shared/base/settings/report.ts';
import { quote } from '#shared/base/text/wording.ts';
import { parseCondition } from '../expression/parse-condition.ts';
import type { Condition } from '../validation/condition-tree.ts';
import { fieldsIn } from '../validation/condition-tree.ts';
import type { Use } from './body.ts';
import { SecretMarks } from './secrets.ts';

const CONVERSIONS = ['number', 'boolean', 'string'] as const;
const TOKEN = /\$\$\{|\$\{([^{}]*)\}|\$\{/g;

export interface Reference {
  readonly name: string;
  readonly conversion?: (typeof CONVERSIONS)[number];
  /** Whether it is sent even when it is empty. */
  readonly keep: boolean;
}

/** Text, cut at its references. */
export type Pieces = readonly (string | Reference)[];

/** Where a part of a body stands: its key in the file, and the rows that it repeats for. */
export interface Site {
  readonly key: KeyPath;
  readonly within?: string;
}

export function referencesAmong(pieces: Pieces): Reference[] {
  return pieces.filter((piece) => typeof piece !== 'string');
}

/** The reference that is all of the text. */
export function soleReference([first, ...more]: Pieces): Reference | undefined {
  return typeof first === 'object' && more.length === 0 ? first : undefined;
}

/** Reads the references of one body or one set of headers, and lists them. */
export class ReferenceReader {
  readonly uses: Use[] = [];
  readonly report: Report;
  /** Whether `empty: keep` holds. */
  readonly keepsAll: boolean;
  readonly secrets: SecretMarks;

  constructor(report: Report, keepsAll: boolean = false, secrets: readonly string[] = []) {
    this.secrets = new SecretMarks(secrets);
    this.report = report;
    this.keepsAll = keepsAll;
  }

  /** `role` is for a reference that stands alone. */
  read(text: string, site: Site, role: Use['role'] = 'text'): Pieces {
    const pieces: (string | Reference)[] = [];
    let constant = '';
    let start = 0;
    for (const { 0: token, 1: inside, index } of text.matchAll(TOKEN)) {
      constant += text.slice(start, index);
      start = index + token.length;
      if (token === '${') this.report(site.key, 'A ${ is not closed. Write a literal one as $${.');
      const mark = inside === undefined ? undefined : this.#secretMark(inside, site);
      if (inside === undefined || mark !== undefined) {
        constant += mark ?? '${';
      } else {
        pieces.push(constant, this.#reference(inside, site));
        constant = '';
      }
    }
    const all = [...pieces, constant + text.slice(start)].filter((piece) => piece !== '');
    for (const { name } of referencesAmong(all))
      this.uses.push({ ...site, name, role: all.length === 1 ? role : 'text' });
    return all;
  }

  /** For a name, which a visitor must not be able to choose. */
  readConstant(text: string, site: Site): string {
    if (/(?<!\$)\$\{/.test(text)) this.report(site.key, `A value cannot be part of a name, as in ${quote(text)}.`);
    return text.replaceAll('$${', '${');
  }

  readRows(name: string, site: Site): string {
    this.uses.push({ ...site, name: name.trim(), role: 'rows' });
    return name.trim();
  }

  readCondition(text: string, site: Site): Condition {
    try {
      const condition = parseCondition(text);
      for (const name of fieldsIn(condition)) this.uses.push({ ...site, name, role: 'condition' });
      return condition;
    } catch (error) {
      this.report(site.key, `Not a valid condition: ${messageOf(error)}`);
      return true;
    }
  }

  #secretMark(inside: string, { key }: Site): string | undefined {
    const [name = '', ...words] = inside.split(':').map((word) => word.trim());
    const mark = this.secrets.markFor(name);
    if (mark !== undefined && words.length > 0)
      this.report(key, `A secret is always sent, as text. Write \${${name}}.`);
    return mark;
  }

  #reference(inside: string, { key }: Site): Reference {
    const [name = '', ...words] = inside.split(':').map((word) => word.trim());
    const others = words.filter((word) => word !== 'keep');
    const conversion = CONVERSIONS.find((word) => word === others[0]);
    if (others.length > (conversion ? 1 : 0))
      this.report(key, `After the name in \${${inside}} may come one of :number, :boolean and :string, and :keep.`);
    return { name, conversion, keep: this.keepsAll || words.includes('keep') };
  }
}
