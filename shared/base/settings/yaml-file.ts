import {
  type Document,
  isAlias,
  isMap,
  isNode,
  isScalar,
  isSeq,
  LineCounter,
  parseDocument,
  visit,
  type YAMLError,
} from 'yaml';
import type * as z from 'zod';
import { messageOf } from '../result/errors.ts';
import { keepAsWritten } from './as-written.ts';
import { readText } from './files.ts';
import type { Findings, Place, Problem } from './problem.ts';
import type { KeyPath, Report } from './report.ts';
import { explainIssue, explainType } from './schema-issues.ts';
import type { Verbatim } from './verbatim.ts';
import { ALIASES, mapStrings, verbatimAt, verbatimOf } from './verbatim.ts';

// Below these, a name alone declares something. In a body, a null is data.
const NAMES_ALONE = ['fields', 'parameters', 'registry', 'prefilled'];

// They cannot be seen, and the parser complains only of what follows from them.
const ODD_SPACE = /^ *[\t\u00a0]|^ *(?:- +)?[\w.-]+:\u00a0/gm;

/** Rewrites the string at `path`, given all that the file holds. An error that it throws is reported at that line. */
export type Substitution = (text: string, path: KeyPath, written: unknown) => string;

/** A parsed YAML file that can tell the line of any key. */
export class YamlFile {
  readonly path: string;
  readonly #document: Document;
  readonly #lines = new LineCounter();
  readonly #findings: Findings;
  readonly #reported = new Set<string>();
  readonly #text: string;
  readonly #substitute: Substitution | undefined;
  #written: unknown;
  #data: unknown;
  #verbatim: Verbatim | undefined;

  private constructor(path: string, text: string, findings: Findings, substitute?: Substitution) {
    this.path = path;
    this.#text = text;
    this.#substitute = substitute;
    this.#findings = findings;
    this.#document = parseDocument(text, { lineCounter: this.#lines, merge: true, prettyErrors: false });
  }

  static read(path: string, findings: Findings, substitute?: Substitution): YamlFile | undefined {
    const content = readText(path, findings, 'tolerated');
    if (content === undefined) return undefined;
    const file = new YamlFile(path, content, findings, substitute);
    return file.#load() ? file : undefined;
  }

  /** The file's content if it fits the schema. Otherwise every misfit is reported. */
  parse<Output>(schema: z.ZodType<Output>): Output | undefined {
    const result = schema.safeParse(this.#data, { error: explainType });
    for (const { path, message } of result.error?.issues.flatMap((issue) => explainIssue(issue)) ?? []) {
      if (!this.#reported.has(pathText(path))) this.report(path, message);
    }
    if (result.success) this.#warnOfBareKeys();
    return result.data;
  }

  /** Reads part of a file whose other parts may be wrong. */
  peek<Output>(schema: z.ZodType<Output>): Output | undefined {
    return schema.safeParse(this.#data).data;
  }

  /** What stands at a key that is sent on as data. Call it only once the file has fitted its schema. */
  verbatim(path: KeyPath): Verbatim {
    this.#verbatim ??= verbatimOf(parseDocument(this.#text, { merge: true }));
    return mapStrings(
      verbatimAt(this.#verbatim, path) ?? null,
      (text) => this.#substitute?.(text, path, this.#written) ?? text,
    );
  }

  readonly report: Report = (path, message) => {
    this.#findings.problems.push(this.problemAt(path, message));
  };

  readonly warn: Report = (path, message) => {
    this.#findings.warnings.push(this.problemAt(path, message));
  };

  problemAt(path: KeyPath, message: string): Problem {
    return { ...this.#placeOf(path), message: path.length === 0 ? message : `${pathText(path)}: ${message}` };
  }

  #warnOfBareKeys(): void {
    for (const path of bareKeysIn(this.#written, []))
      this.warn(path, 'This key has no value, so it does nothing. Give it one, or remove it.');
  }

  /** Where the key stands, or else the nearest key above it. */
  #placeOf(path: KeyPath): Place {
    let node: unknown = this.#document.contents;
    let offset = 0;
    for (const key of path) {
      if (isAlias(node)) node = node.resolve(this.#document);
      const pair = isMap(node)
        ? node.items.find((item) => isScalar(item.key) && String(item.key.value) === key)
        : undefined;
      node = isSeq(node) ? node.items[Number(key)] : pair?.value;
      const marker = pair ? pair.key : node;
      if (isNode(marker) && marker.range) offset = marker.range[0];
    }
    return this.#placeAt(offset);
  }

  #placeAt(offset: number): Place {
    return { file: this.path, line: Math.max(1, this.#lines.linePos(offset).line) };
  }

  #load(): boolean {
    const errors = this.#document.errors.filter(
      ({ code, pos }) => code !== 'MULTIPLE_DOCS' || !holdsNothing(this.#text.slice(pos[0])),
    );
    if (errors.length > 0) {
      this.#reportSyntax(errors);
      return false;
    }
    keepAsWritten(this.#document);
    try {
      this.#written = this.#document.toJS(ALIASES);
      this.#data = this.#clean(this.#written, []) ?? {};
      return true;
    } catch (error) {
      this.report([], `Not valid YAML: ${messageOf(error)}`);
      return false;
    }
  }

  #reportSyntax(errors: readonly YAMLError[]): void {
    const report = (offset: number, message: string): void =>
      this.#findings.problem(this.#placeAt(offset), `Not valid YAML: ${message}`);
    const odd = [...this.#text.matchAll(ODD_SPACE)].find((match) => !isInBlockScalar(this.#document, match.index));
    // What the parser finds after such a space only follows from it.
    for (const { pos, message } of errors) if (odd === undefined || pos[0] < odd.index) report(pos[0], message);
    if (odd === undefined) return;
    report(
      odd.index,
      `This line has ${odd[0].endsWith('\t') ? 'a tab' : 'a no-break space'} where YAML needs plain spaces.`,
    );
  }

  // A key with nothing after it counts as absent.
  #clean(value: unknown, path: KeyPath): unknown {
    if (typeof value === 'string' && this.#substitute) {
      try {
        return this.#substitute(value, path, this.#written);
      } catch (error) {
        this.#reported.add(pathText(path));
        this.report(path, messageOf(error));
        return undefined;
      }
    }
    if (Array.isArray(value)) return value.map((item, index) => this.#clean(item, [...path, index]));
    if (typeof value !== 'object' || value === null) return value ?? undefined;
    const entries = Object.entries(value).map(([key, item]) => [key, this.#clean(item, [...path, key])]);
    return Object.fromEntries(entries);
  }
}

// Front matter has taught people to close a file with ---.
function holdsNothing(text: string): boolean {
  return text.split('\n').every((line) => /^(---|\.\.\.)?\s*(#.*)?$/.test(line));
}

function isInBlockScalar(document: Document, offset: number): boolean {
  let inside = false;
  visit(document, {
    Scalar(_, { type, range }) {
      if (type?.startsWith('BLOCK') && range && range[0] <= offset && offset < range[1]) inside = true;
    },
  });
  return inside;
}

function bareKeysIn(value: unknown, path: KeyPath): KeyPath[] {
  if (typeof value !== 'object' || value === null || (path.at(-1) === 'body' && path.at(-2) !== 'fields')) return [];
  return Object.entries(value).flatMap(([key, inner]) => {
    const below = [...path, Array.isArray(value) ? Number(key) : key];
    if (inner !== null) return bareKeysIn(inner, below);
    return NAMES_ALONE.includes(String(path.at(-1))) ? [] : [below];
  });
}

function pathText(path: KeyPath): string {
  return path
    .map((key, index) => (typeof key === 'number' ? `[${key}]` : `${index > 0 ? '.' : ''}${String(key)}`))
    .join('');
}
