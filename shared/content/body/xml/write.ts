import type { Limits } from '#shared/base/settings/limits.ts';
import { forbiddenCharacter } from '#shared/base/text/characters.ts';
import { bytesWritten, type SetAside } from '#shared/base/text/long-texts.ts';
import { localName } from '../../document/xml/local-name.ts';
import { mediaTypeOfRoot } from '../../document/xml/media-type.ts';
import { escapeAttribute, escapeText, XML_DECLARATION } from '../../document/xml/serialise.ts';
import { SOAP_11 } from '../../document/xml/soap.ts';
import type { BodyValues } from '../body.ts';
import { UnfitValue } from '../body.ts';
import type { Fill, Filler, Writer } from '../filler.ts';
import { combine, fillOfRepetition, fillPieces } from '../filler.ts';
import type { Pieces, Reference, ReferenceReader } from '../references.ts';
import { soleReference } from '../references.ts';
import type { XmlElement } from './compile.ts';
import { compileXml } from './compile.ts';
import { Outliner } from './outliner.ts';

interface Written {
  readonly markup: string;
  readonly fill: Fill;
}

/** For one copy of an element that repeats: the values of its own references, in place of all that they have. */
type Chosen = ReadonlyMap<Reference, readonly string[]>;

export function xmlWriter(text: string, reader: ReferenceReader, limits: Limits): Writer | undefined {
  const compiled = compileXml(text, reader, limits);
  if (compiled === undefined) return undefined;
  const { root, namespace } = compiled;
  const contentType = mediaTypeOfRoot(namespace);
  return (values, filler) => ({
    bytes: bytesWritten(
      (setAside) => XML_DECLARATION + new XmlWriter(filler, reader.keepsAll, setAside).root(root, values),
    ),
    contentType,
    isSoap11: namespace === SOAP_11,
    outline: () => {
      const outliner = new Outliner(reader.secrets);
      new XmlWriter(filler.anew(), reader.keepsAll, (written) => written, outliner).root(root, values);
      return outliner.root;
    },
  });
}

class XmlWriter {
  readonly #filler: Filler;
  readonly #keepsAll: boolean;
  readonly #setAside: SetAside;
  readonly #outliner: Outliner | undefined;

  constructor(filler: Filler, keepsAll: boolean, setAside: SetAside, outliner?: Outliner) {
    this.#outliner = outliner;
    this.#filler = filler;
    this.#keepsAll = keepsAll;
    this.#setAside = setAside;
  }

  /** The root cannot repeat, so several values are joined there. */
  root(element: XmlElement, values: BodyValues): string {
    const chosen = this.#textsOf(element, values);
    const { markup } = this.#once(element, values, chosen, []);
    this.#outliner?.end(element, values, chosen, true);
    return markup;
  }

  /** For each row, and for each value of a reference that has several. */
  #repeated(element: XmlElement, values: BodyValues, path: readonly string[]): Written {
    const occurrences = this.#filler.occurrences(element, values);
    if (occurrences.length === 0) this.#outliner?.skip(element, values);
    let markup = '';
    let fill: Fill = 'constant';
    for (const each of occurrences) {
      for (const chosen of copiesOf(this.#textsOf(element, each))) {
        const copy = this.#once(element, each, chosen, path);
        const isSent = copy.fill !== 'empty' || element.stays || this.#keepsAll;
        if (isSent) markup += element.indent + copy.markup;
        this.#outliner?.end(element, each, chosen, isSent);
        fill = combine(fill, copy.fill);
      }
    }
    return { markup, fill: fillOfRepetition(element, occurrences.length, fill) };
  }

  #once(element: XmlElement, values: BodyValues, chosen: Chosen, parent: readonly string[]): Written {
    this.#outliner?.begin();
    const path = [...parent, localName(element.name)];
    let content = '';
    let fill: Fill = 'constant';
    for (const child of element.children) {
      if (child.kind === 'text') this.#filler.notePlace(path, child.pieces, values);
      const part =
        child.kind === 'text' ? this.#text(child.pieces, chosen, escapeText) : this.#repeated(child, values, path);
      content += part.markup;
      fill = combine(fill, part.fill);
    }
    const isNil =
      element.attributes.some((attribute) => attribute.isNil) && (fill === 'empty' || content.trim() === '');
    let tag = element.name;
    for (const attribute of element.attributes) {
      if (attribute.isNil && !isNil) continue;
      this.#filler.notePlace([...path, localName(attribute.name)], attribute.pieces, values);
      const value = this.#text(attribute.pieces, chosen, escapeAttribute);
      if (value.fill !== 'empty') tag += ` ${attribute.name}="${value.markup}"`;
      fill = combine(fill, value.fill);
    }
    return { markup: content === '' || isNil ? `<${tag}/>` : `<${tag}>${content}</${element.name}>`, fill };
  }

  #textsOf({ references, children }: XmlElement, values: BodyValues): Chosen {
    const [only] = children;
    const whole = children.length === 1 && only?.kind === 'text' ? soleReference(only.pieces) : undefined;
    return new Map(
      references.map((reference) => {
        const texts =
          reference === whole
            ? this.#filler.wholeTextsOf(reference, values, 'XML')
            : this.#filler.textsOf(reference, values);
        // A step's value has not been through a field's rules.
        if (texts.some((text) => forbiddenCharacter(text) !== undefined))
          throw new UnfitValue(reference.name, values, 'character');
        return [reference, texts];
      }),
    );
  }

  #text(pieces: Pieces, chosen: Chosen, escapeMarkup: (text: string) => string): Written {
    const { text, fill } = fillPieces(pieces, (reference) => chosen.get(reference) ?? []);
    this.#filler.spend(text.length);
    return { markup: this.#setAside(escapeMarkup(text)), fill };
  }
}

/** The n-th copy has the n-th value of each reference that has several, so a file stays with its name. */
function copiesOf(all: Chosen): Chosen[] {
  const count = Math.max(1, ...Array.from(all.values(), (texts) => texts.length));
  if (count === 1) return [all];
  return Array.from(
    { length: count },
    (_, index) =>
      new Map(
        Array.from(all, ([reference, texts]) => [reference, texts.length > 1 ? texts.slice(index, index + 1) : texts]),
      ),
  );
}
