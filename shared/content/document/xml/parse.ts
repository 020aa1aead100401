import { SaxesParser, type SaxesTagNS } from 'saxes';
import { atOnce, type Steps } from '#shared/base/event-loop/slices.ts';
import { MalformedError, positionAt } from '#shared/base/text/position.ts';
import type { NodeBudget } from '../budget.ts';
import { Entities, EntityError } from './entities.ts';
import { reserveHandlerSlots } from './saxes-patch.ts';

interface TreeAttribute {
  readonly name: string;
  readonly uri: string;
  readonly value: string;
}

export interface TreeElement {
  readonly kind: 'element';
  readonly name: string;
  readonly uri: string;
  readonly attributes: readonly TreeAttribute[];
  readonly children: TreeNode[];
}

/** Parsed XML as plain data, from which any number of DOM copies can be made. */
export type TreeNode =
  | TreeElement
  | { readonly kind: 'text' | 'cdata' | 'comment'; readonly text: string }
  | { readonly kind: 'instruction'; readonly target: string; readonly text: string };

interface ParseOptions {
  readonly budget: NodeBudget;
  readonly fragment?: boolean;
  readonly depth?: number;
  readonly resolvePrefix?: (prefix: string) => string | undefined;
  /** Is told where each element's start tag ends. */
  readonly offsets?: Map<TreeElement, number>;
}

const CHARACTERS_IN_A_STEP = 64 * 1024;
// XML forbids U+FFFF, so it can mark where saxes met an entity, whose markup saxes would take for text.
const ENTITY_MARK = '\uffff';
const BARE_AMPERSAND = /<!--.*?(?:-->|$)|<!\[CDATA\[.*?(?:\]\]>|$)|<\?.*?(?:\?>|$)|&(?![^\s&<;]+;)/gs;

/** Parses strictly with saxes: xmldom's own parser lets ill-formed XML through and changes line separators. */
export function parseXml(text: string, options: ParseOptions): TreeNode[] {
  return atOnce(parseXmlInSteps(text, options));
}

export function* parseXmlInSteps(text: string, options: ParseOptions): Steps<TreeNode[]> {
  const start = /^\s+(?=<\?xml\s)/.exec(text)?.[0].length ?? 0;
  const builder = new TreeBuilder(options);
  try {
    return yield* builder.read(text.slice(start));
  } catch (error) {
    if (!(error instanceof MalformedError || error instanceof EntityError)) throw error;
    throw locate(text, Math.min(text.length, start + builder.parser.position) - 1, error.message);
  }
}

// After a bare ampersand saxes reads on to the next semicolon, and would blame a place far from the cause.
function locate(text: string, offset: number, message: string): MalformedError {
  for (const match of text.matchAll(BARE_AMPERSAND)) {
    if (match.index > offset) break;
    if (match[0] === '&') return new MalformedError('Write a literal & as &amp;.', positionAt(text, match.index));
  }
  return new MalformedError(message, positionAt(text, Math.max(0, offset)));
}

function asSentence({ message }: Error): string {
  return `${message.charAt(0).toUpperCase()}${message.slice(1, 200).replace(/\.$/, '')}.`;
}

class TreeBuilder {
  readonly parser: SaxesParser<{ xmlns: true }>;
  readonly #options: ParseOptions;
  readonly #top: TreeNode[] = [];
  readonly #open: TreeElement[] = [];
  #entities: Entities | undefined;

  constructor(options: ParseOptions) {
    this.#options = options;
    const { fragment, resolvePrefix } = options;

    this.parser = new SaxesParser({
      xmlns: true,
      position: false,
      fragment,
      resolvePrefix,
      defaultXMLVersion: '1.0',
      forceXMLVersion: true,
    });
    reserveHandlerSlots(this.parser);
  }

  *read(text: string): Steps<TreeNode[]> {
    const { parser } = this;
    parser.on('error', (error) => {
      throw new MalformedError(asSentence(error));
    });
    parser.on('doctype', (doctype) => this.#declareEntities(doctype));
    parser.on('opentag', (tag) => this.#openElement(tag));
    parser.on('closetag', () => this.#open.pop());
    parser.on('text', (data) => this.#addText(data));
    parser.on('cdata', (data) => this.#addCounted({ kind: 'cdata', text: data }));
    parser.on('comment', (data) => this.#addCounted({ kind: 'comment', text: data }));
    parser.on('processinginstruction', ({ target, body }) =>
      this.#addCounted({ kind: 'instruction', target, text: body }),
    );
    let start = 0;
    for (; text.length - start > CHARACTERS_IN_A_STEP; start += CHARACTERS_IN_A_STEP) {
      parser.write(text.slice(start, start + CHARACTERS_IN_A_STEP));
      yield;
    }
    parser.write(text.slice(start)).close();
    return this.#top;
  }

  #declareEntities(doctype: string): void {
    this.#entities = new Entities(doctype, this.#options.budget.limits.field);
    for (const name of this.#entities.names()) this.parser.ENTITIES[name] ??= ENTITY_MARK + name + ENTITY_MARK;
  }

  #openElement(tag: SaxesTagNS): void {
    const attributes = Object.values(tag.attributes).map(({ name, uri, value }) => ({
      name,
      uri: this.#expandInAttribute(uri),
      value: this.#expandInAttribute(value),
    }));
    const uri = this.#expandInAttribute(tag.uri);
    const element: TreeElement = { kind: 'element', name: tag.name, uri, attributes, children: [] };
    this.#options.offsets?.set(element, this.parser.position);
    this.#options.budget.spend(attributes.length);
    this.#addCounted(element);
    this.#open.push(element);
    this.#options.budget.reachDepth(this.#depth());
  }

  #addText(data: string): void {
    if (this.#open.length === 0 && !this.#options.fragment) return;
    if (this.#entities === undefined) {
      if (data !== '') this.#add({ kind: 'text', text: data });
      return;
    }
    for (const [index, piece] of data.split(ENTITY_MARK).entries()) {
      if (index % 2 === 1) for (const node of this.#parseEntity(this.#entities.expand(piece))) this.#add(node);
      else if (piece !== '') this.#add({ kind: 'text', text: piece });
    }
  }

  #expandInAttribute(value: string): string {
    const entities = this.#entities;
    if (entities === undefined) return value;
    const expand = (name: string): string => {
      const markup = entities.expand(name).replace(/[\t\n\r]/g, ' ');
      if (markup.includes('<')) throw new EntityError(`The entity &${name}; puts a < into an attribute.`);
      return this.#parseEntity(markup).reduce((text, node) => text + (node.kind === 'text' ? node.text : ''), '');
    };
    return value.replace(/\uffff([^\uffff]*)\uffff/g, (_: string, name: string) => expand(name));
  }

  #parseEntity(markup: string): TreeNode[] {
    const { budget } = this.#options;
    budget.spend(1);
    const resolvePrefix = (prefix: string): string => this.#expandInAttribute(this.parser.resolve(prefix) ?? '');
    return parseXml(markup, { budget, fragment: true, depth: this.#depth(), resolvePrefix });
  }

  #depth(): number {
    return (this.#options.depth ?? 0) + this.#open.length;
  }

  #addCounted(node: TreeNode): void {
    this.#options.budget.spend(1);
    this.#add(node);
  }

  #add(node: TreeNode): void {
    (this.#open.at(-1)?.children ?? this.#top).push(node);
  }
}
