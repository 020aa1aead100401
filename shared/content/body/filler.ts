import { tooLarge } from '#shared/base/result/errors.ts';
import type { Limits } from '#shared/base/settings/limits.ts';
import { jsonDigits } from '../document/json/typed-value.ts';
import { asMoment, type ODataVersion, toOData, toOData4 } from '../document/odata-moment.ts';
import type { FieldValue } from '../post/posted-form.ts';
import { holds } from '../validation/condition.ts';
import type { Condition } from '../validation/condition-tree.ts';
import type { BodyValues, Content, FieldPlace } from './body.ts';
import { UnfitValue } from './body.ts';
import type { Pieces, Reference } from './references.ts';

const TRUTHS: ReadonlyMap<string, boolean> = new Map(
  Object.entries({ true: true, on: true, yes: true, 1: true, false: false, off: false, no: false, 0: false }),
);

/** What the references in a part of a body came to. A part that has none is `constant`. */
export type Fill = 'constant' | 'empty' | 'filled';

export function combine(first: Fill, second: Fill): Fill {
  if (first === 'filled' || second === 'filled') return 'filled';
  return first === 'empty' ? first : second;
}

/** A part of a body that repeats, or that has a condition. */
export interface Repetition {
  readonly each?: string;
  readonly when?: Condition;
  readonly hasReferences: boolean;
  /** Whether it is sent with its container even if it is empty. It does not keep that container from being left out. */
  readonly stays?: boolean;
}

/** Reads the values for one body, and holds it to its limits. */
export class Filler {
  readonly places: FieldPlace[] = [];
  readonly #limits: Limits;
  readonly #odata: ODataVersion;
  #size = 0;
  #rows = 0;

  constructor(limits: Limits, odata: ODataVersion = false) {
    this.#odata = odata;
    this.#limits = limits;
  }

  /** For writing the same body again. */
  anew(): Filler {
    return new Filler(this.#limits, this.#odata);
  }

  /** Those that are not blank. */
  entriesOf({ name }: Reference, values: BodyValues): FieldValue[] {
    return values.entriesOf(name).filter((entry) => typeof entry !== 'string' || entry.trim() !== '');
  }

  /** Converted as the reference asks. A file is its base64. */
  textsOf(reference: Reference, values: BodyValues): string[] {
    return this.entriesOf(reference, values).map((entry) =>
      convert(typeof entry === 'string' ? entry : entry.bytes.toString('base64'), reference, values),
    );
  }

  /** For a reference that is a whole value of a document. An OData service has its own form for dates and times. */
  wholeTextsOf(reference: Reference, values: BodyValues, syntax: 'XML' | 'JSON'): string[] {
    const texts = this.textsOf(reference, values);
    const moment = this.#odata && !reference.conversion && asMoment(values.formatOf(reference.name)?.kind);
    if (!moment) return texts;
    return texts.map((text) => (this.#odata === 4 ? toOData4(text, moment) : toOData(text, moment, syntax)));
  }

  fill(pieces: Pieces, values: BodyValues, write?: WriteTexts): FilledText {
    const filled = fillPieces(pieces, (reference) => this.textsOf(reference, values), write);
    this.spend(filled.text.length);
    return filled;
  }

  /** The values for each time that a part stands. */
  occurrences({ each, when }: Repetition, values: BodyValues): readonly BodyValues[] {
    if (each === undefined) return when === undefined || holds(when, values) ? [values] : [];
    const rows = values.eachRow(each);
    this.#rows += rows.length;
    if (this.#rows > this.#limits.values) throw tooLarge('The body has too many rows', 'values', this.#limits.values);
    return rows.filter((row) => holds(when ?? true, row));
  }

  /** So that the target's message about this place can find its field. */
  notePlace(path: readonly string[], pieces: Pieces, values: BodyValues): void {
    for (const piece of pieces) {
      const field = typeof piece === 'string' ? undefined : values.fieldOf(piece.name);
      if (field === undefined) continue;
      this.places.push({ path, field });
      return;
    }
  }

  spend(bytes: number): void {
    this.#size += bytes;
    if (this.#size > this.#limits.document)
      throw tooLarge('The post would build too large a document', 'document', this.#limits.document);
  }
}

/** What a part counts as for its container, given what its occurrences came to together. */
export function fillOfRepetition({ each, when, hasReferences }: Repetition, count: number, fill: Fill): Fill {
  if (each === undefined && when === undefined) return fill;
  if (count === 0) return hasReferences || each !== undefined ? 'empty' : 'constant';
  // Constants that a row or a condition has brought in say something of the post, as a value does.
  return fill === 'constant' ? 'filled' : fill;
}

interface FilledText {
  readonly text: string;
  readonly fill: Fill;
}

/** Turns a reference's values into what stands in its place. */
export type WriteTexts = (texts: readonly string[], reference: Reference) => string;

export function fillPieces(
  pieces: Pieces,
  textsOf: (reference: Reference) => readonly string[],
  write: WriteTexts = joinTexts,
): FilledText {
  let text = '';
  let fill: Fill = 'constant';
  for (const piece of pieces) {
    if (typeof piece === 'string') {
      text += piece;
      continue;
    }
    const texts = textsOf(piece);
    text += write(texts, piece);
    fill = combine(fill, texts.length > 0 || piece.keep ? 'filled' : 'empty');
  }
  return { text, fill };
}

export function joinTexts(texts: readonly string[]): string {
  return texts.join(', ');
}

function convert(text: string, { name, conversion }: Reference, values: BodyValues): string {
  if (conversion === 'boolean') {
    const truth = TRUTHS.get(text.trim().toLowerCase());
    if (truth === undefined) throw new UnfitValue(name, values, 'boolean');
    return String(truth);
  }
  if (conversion !== 'number') return text;
  if (values.formatOf(name)?.kind === 'checkbox') return text === 'true' ? '1' : '0';
  const digits = jsonDigits(text);
  if (digits === undefined) throw new UnfitValue(name, values, 'number');
  return digits;
}

/** A compiled body. It throws an UnfitValue, or a SinkError for a limit. */
export type Writer = (values: BodyValues, filler: Filler) => Content;

export type TextWriter = (values: BodyValues, filler: Filler) => string;
