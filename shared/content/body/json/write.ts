import type { Verbatim } from '#shared/base/settings/verbatim.ts';
import { bytesWritten, type SetAside } from '#shared/base/text/long-texts.ts';
import { serialiseJson } from '../../document/json/serialise.ts';
import type { FieldFormat, GroupFormat } from '../../validation/rules.ts';
import { takesSeveral } from '../../validation/rules.ts';
import type { BodyValues } from '../body.ts';
import { UnfitValue } from '../body.ts';
import type { Fill, Filler, Writer } from '../filler.ts';
import { combine, fillOfRepetition, joinTexts } from '../filler.ts';
import type { Pieces, Reference, ReferenceReader } from '../references.ts';
import { soleReference } from '../references.ts';
import type { JsonEntry, JsonPart } from './compile.ts';
import { compileJsonPart } from './compile.ts';

// An empty one of these is null, since "" is no value of its type.
const NOT_TEXT: readonly FieldFormat['kind'][] = ['number', 'checkbox', 'date', 'time', 'dateTime', 'file', 'group'];

interface Written {
  readonly json: string;
  readonly fill: Fill;
  /** Set where the alternative that was chosen has `$keep`. */
  readonly stays?: boolean;
}

export function jsonWriter(written: Verbatim, reader: ReferenceReader): Writer {
  if (typeof written === 'string' && /^\s*[[{]/.test(written))
    reader.report(['json'], 'Write the structure as YAML, not inside quotes, where it would be sent as one string.');
  const root = compileJsonPart(written, { key: ['json'] }, reader);
  return (values, filler) => ({
    bytes: bytesWritten((setAside) => new JsonWriter(filler, reader.keepsAll, setAside).part(root, values, []).json),
    contentType: 'application/json',
  });
}

class JsonWriter {
  readonly #filler: Filler;
  readonly #keepsAll: boolean;
  readonly #setAside: SetAside;

  constructor(filler: Filler, keepsAll: boolean, setAside: SetAside) {
    this.#filler = filler;
    this.#keepsAll = keepsAll;
    this.#setAside = setAside;
  }

  part(part: JsonPart, values: BodyValues, path: readonly string[]): Written {
    switch (part.kind) {
      case 'constant':
        return { json: part.json, fill: 'constant' };
      case 'text':
        return this.#text(part.pieces, values, path);
      case 'first':
        return this.#first(part.entries, values, path);
      case 'list': {
        const entries: string[] = [];
        let fill: Fill = 'constant';
        for (const entry of part.entries) fill = combine(fill, this.#addEntry(entry, values, path, entries));
        return { json: `[${entries.join(',')}]`, fill };
      }
      case 'object': {
        const members: string[] = [];
        let fill: Fill = 'constant';
        for (const [name, entry] of part.members)
          fill = combine(fill, this.#addMember(name, entry, values, path, members));
        return { json: `{${members.join(',')}}`, fill };
      }
    }
  }

  #first(entries: readonly JsonEntry[], values: BodyValues, path: readonly string[]): Written {
    const chosen = entries.find((entry) => this.#filler.occurrences(entry, values).length > 0);
    if (chosen === undefined) return { json: 'null', fill: 'empty' };
    const { json, fill } = this.part(chosen.part, values, path);
    return { json, fill: fillOfRepetition(chosen, 1, fill), stays: chosen.stays || undefined };
  }

  #addMember(name: string, entry: JsonEntry, values: BodyValues, path: readonly string[], members: string[]): Fill {
    if (this.#filler.occurrences(entry, values).length === 0) return fillOfRepetition(entry, 0, 'constant');
    const { json, fill, stays = entry.stays } = this.part(entry.part, values, [...path, name]);
    if (stays || this.#stays(fill)) members.push(`${JSON.stringify(name)}:${json}`);
    return fillOfRepetition(entry, 1, fill);
  }

  #addEntry(entry: JsonEntry, values: BodyValues, path: readonly string[], entries: string[]): Fill {
    const { places } = this.#filler;
    const occurrences = this.#filler.occurrences(entry, values);
    let all: Fill = 'constant';
    for (const each of occurrences) {
      const noted = places.length;
      const { json, fill, stays = entry.stays } = this.part(entry.part, each, [...path, String(entries.length)]);
      if (stays || this.#stays(fill)) entries.push(json);
      // Its index now belongs to the next entry.
      else places.length = noted;
      all = combine(all, fill);
    }
    return fillOfRepetition(entry, occurrences.length, all);
  }

  #stays(fill: Fill): boolean {
    return fill !== 'empty' || this.#keepsAll;
  }

  #text(pieces: Pieces, values: BodyValues, path: readonly string[]): Written {
    this.#filler.notePlace(path, pieces, values);
    const reference = soleReference(pieces);
    if (reference) return this.#typed(reference, values, path);
    const { text, fill } = this.#filler.fill(pieces, values);
    return { json: serialiseJson(text, this.#setAside), fill };
  }

  #typed(reference: Reference, values: BodyValues, path: readonly string[]): Written {
    const format = values.formatOf(reference.name);
    if (format?.kind === 'group' && values.eachRow(reference.name).length > 0)
      return this.part(rowsPart(reference, format), values, path);
    const conversion = reference.conversion ?? conversionOf(format);
    const texts = this.#filler.wholeTextsOf({ ...reference, conversion }, values, 'JSON');
    for (const text of texts) this.#filler.spend(text.length);
    // A field's declaration decides, so that a visitor who posts it twice cannot make a list of it.
    const isList = format ? takesSeveral(format) : texts.length > 1;
    const isText = conversion === undefined || conversion === 'string';
    if (texts.length === 0) {
      const isEmptyText = isText && !isList && (conversion === 'string' || !NOT_TEXT.includes(format?.kind ?? 'text'));
      return { json: isEmptyText ? '""' : 'null', fill: reference.keep ? 'filled' : 'empty' };
    }
    if (isText) return { json: serialiseJson(isList ? texts : joinTexts(texts), this.#setAside), fill: 'filled' };
    if (!isList && texts.length > 1) throw new UnfitValue(reference.name, values, conversion);
    return { json: isList ? `[${texts.join(',')}]` : texts.join(''), fill: 'filled' };
  }
}

function conversionOf(format: FieldFormat | undefined): Reference['conversion'] {
  if (format?.kind === 'number') return 'number';
  return format?.kind === 'checkbox' ? 'boolean' : undefined;
}

/** A group as the list of objects that its author could have written with $each. */
function rowsPart({ name, keep }: Reference, { fields }: GroupFormat): JsonPart {
  const members = fields.map((field): [string, JsonEntry] => [
    field.name,
    { part: { kind: 'text', pieces: [{ name: `item.${field.name}`, keep }] }, hasReferences: true },
  ]);
  return { kind: 'list', entries: [{ each: name, part: { kind: 'object', members }, hasReferences: true }] };
}
