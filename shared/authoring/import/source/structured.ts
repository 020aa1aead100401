import { visit } from 'jsonc-parser';
import { SinkError } from '#shared/base/result/errors.ts';
import type { Place } from '#shared/base/settings/problem.ts';
import { JsonNumber } from '#shared/base/text/json-number.ts';
import { MalformedError, positionAt } from '#shared/base/text/position.ts';
import { NodeBudget } from '#shared/content/document/budget.ts';
import { Doubled, type JsonValue, parseJson } from '#shared/content/document/json/parse.ts';
import { refusal } from '../refusal.ts';
import type { SourceDocument } from './documents.ts';
import { type KeyPath, type ParsedData, parseYaml } from './yaml.ts';

const LIMITS = { depth: 256, nodes: 5_000_000, field: 1_000_000 };

interface Origin extends Pick<ParsedData, 'offsetOf'> {
  readonly document: SourceDocument;
}

/** A value in a JSON or YAML description, which knows its place. Asked for what it is not, it gives nothing. */
export class DataNode {
  readonly value: JsonValue;
  readonly parent: DataNode | undefined;
  /** Its name or index in its parent. */
  readonly key: string;
  readonly #origin: Origin;

  constructor(value: JsonValue, origin: Origin, parent?: DataNode, key: string = '') {
    this.value = value instanceof Doubled ? (value.values.at(-1) ?? null) : value;
    this.parent = parent;
    this.key = key;
    this.#origin = origin;
  }

  get document(): SourceDocument {
    return this.#origin.document;
  }

  /** Its line is looked for when it is read, which only a message does. */
  get place(): Place {
    const { document, offsetOf } = this.#origin;
    const path = this.#path();
    return {
      file: document.file,
      get line(): number {
        return positionAt(document.text, offsetOf(path)).line;
      },
    };
  }

  get isObject(): boolean {
    return this.value instanceof Map;
  }

  get isList(): boolean {
    return Array.isArray(this.value);
  }

  get isNumber(): boolean {
    return this.value instanceof JsonNumber;
  }

  /** Also in quotes, as some generators write it. */
  get isTrue(): boolean {
    return this.value === true || this.value === 'true';
  }

  /** A string, a boolean, or a number with all its digits. */
  get text(): string | undefined {
    const { value } = this;
    if (value instanceof JsonNumber) return value.digits;
    return typeof value === 'string' || typeof value === 'boolean' ? String(value) : undefined;
  }

  get(key: string): DataNode | undefined {
    const { value } = this;
    const inList = Array.isArray(value) && /^\d+$/.test(key) ? value[Number(key)] : undefined;
    const found = value instanceof Map ? value.get(key) : inList;
    return found === undefined ? undefined : new DataNode(found, this.#origin, this, key);
  }

  members(): DataNode[] {
    if (!(this.value instanceof Map)) return [];
    return Array.from(this.value, ([key, value]) => new DataNode(value, this.#origin, this, key));
  }

  items(): DataNode[] {
    if (!Array.isArray(this.value)) return [];
    return this.value.map((value, index) => new DataNode(value, this.#origin, this, String(index)));
  }

  /** Itself or, of a list, each entry, as text. */
  texts(): string[] {
    return (this.isList ? this.items() : [this]).flatMap(({ text }) => text ?? []);
  }

  #path(): KeyPath {
    return this.parent === undefined ? [] : [...this.parent.#path(), this.key];
  }
}

const roots = new WeakMap<SourceDocument, DataNode>();

/** The document's JSON or YAML, parsed once. */
export function readStructured(document: SourceDocument): DataNode {
  const root = roots.get(document) ?? parseRoot(document);
  roots.set(document, root);
  return root;
}

/** Whether it is an OpenAPI description, as against a sample request. */
export function isOpenApi(document: SourceDocument): boolean {
  const root = readStructured(document);
  return ['openapi', 'swagger', 'swaggerVersion'].some((key) => /^\d/.test(root.get(key)?.text ?? ''));
}

function parseRoot(document: SourceDocument): DataNode {
  const { file, text, url } = document;
  const isJson = /^\s*[[{]/.test(text) && !/\.ya?ml$/i.test(url.pathname);
  try {
    const budget = new NodeBudget(LIMITS);
    const { value, offsetOf } = isJson ? parseAsJson(text, budget) : parseYaml(text, budget);
    return new DataNode(value, { document, offsetOf });
  } catch (error) {
    if (error instanceof MalformedError)
      throw refusal(
        { file, line: error.position.line },
        `This is not valid ${isJson ? 'JSON' : 'YAML'}. ${error.message}`,
      );
    if (!(error instanceof SinkError)) throw error;
    throw refusal({ file, line: 1 }, `It has more than ${LIMITS.nodes} values, or more than ${LIMITS.depth} levels.`);
  }
}

function parseAsJson(text: string, budget: NodeBudget): ParsedData {
  return { value: parseJson(text, budget, 0, true), offsetOf: (path) => offsetInJson(text, path) };
}

function offsetInJson(text: string, sought: KeyPath): number {
  let found = 0;
  const leadsThere = (path: readonly (string | number)[], offset: number): boolean => {
    const isOnTheWay = path.every((key, index) => String(key) === sought[index]);
    if (isOnTheWay) found = offset;
    return isOnTheWay;
  };
  visit(text, {
    onObjectBegin: (offset, _length, _line, _column, path) => leadsThere(path(), offset),
    onArrayBegin: (offset, _length, _line, _column, path) => leadsThere(path(), offset),
    onLiteralValue: (_value, offset, _length, _line, _column, path) => leadsThere(path(), offset),
  });
  return found;
}
