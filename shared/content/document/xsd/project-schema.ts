import { readFileSync, realpathSync } from 'node:fs';
import { join } from 'node:path';
import { isInside } from '#shared/base/settings/files.ts';
import type { Problem } from '#shared/base/settings/problem.ts';
import { decodeDocument } from '#shared/base/text/charset.ts';
import { MalformedError } from '#shared/base/text/position.ts';
import { CompiledSchema, SchemaError } from './compile.ts';
import type { Validator, Violation } from './violation.ts';

/** By path from the project's folder. Undefined for one that was asked for in vain. */
type Texts = Map<string, string | undefined>;

interface Loaded {
  readonly schema?: Validator;
  readonly problem?: Problem;
  /** The outcome depends on these, whether they were read or only looked for. */
  readonly files: readonly string[];
}

// Weakly, so that one which no form uses any more is collected, and libxml2's memory with it.
const latest = new Map<string, WeakRef<ProjectSchema>>();

/** Compiles the schema at a path from the project's folder, unless its files are as they were the last time. */
export function loadSchema(folder: string, entry: string): Loaded {
  const known = latest.get(join(folder, entry))?.deref();
  const filesOf = (texts: Texts): string[] => Array.from(texts.keys(), (path) => join(folder, path));
  if (known && [...known.texts].every(([path, text]) => readInside(folder, path) === text))
    return { schema: known, files: filesOf(known.texts) };
  known?.free();
  const texts: Texts = new Map();
  try {
    const compiled = new CompiledSchema(entry, (path) => texts.set(path, readInside(folder, path)).get(path));
    const schema = new ProjectSchema(entry, texts, compiled);
    latest.set(join(folder, entry), new WeakRef(schema));
    return { schema, files: filesOf(texts) };
  } catch (error) {
    if (!(error instanceof SchemaError)) throw error;
    return { problem: { ...error.problem, file: join(folder, error.problem.file) }, files: filesOf(texts) };
  }
}

/** It keeps its texts, since a post in progress, or a refused reload, may still need it after it was freed. */
class ProjectSchema implements Validator {
  readonly texts: Texts;
  readonly #entry: string;
  #compiled: CompiledSchema | undefined;

  constructor(entry: string, texts: Texts, compiled: CompiledSchema) {
    this.texts = texts;
    this.#entry = entry;
    this.#compiled = compiled;
  }

  violationsOf(document: Buffer): Violation[] {
    this.#compiled ??= new CompiledSchema(this.#entry, (path) => this.texts.get(path));
    return this.#compiled.violationsOf(document);
  }

  free(): void {
    this.#compiled?.free();
    this.#compiled = undefined;
  }
}

function readInside(folder: string, path: string): string | undefined {
  let bytes: Buffer;
  try {
    const file = realpathSync(join(folder, path));
    if (!isInside(realpathSync(folder), file)) return undefined;
    bytes = readFileSync(file);
  } catch {
    return undefined;
  }
  try {
    return decodeDocument({ bytes });
  } catch (error) {
    if (!(error instanceof MalformedError)) throw error;
    // Mostly a Latin-1 letter in a comment.
    return bytes.toString('latin1');
  }
}
