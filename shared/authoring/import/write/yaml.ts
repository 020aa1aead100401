import {
  Alias,
  Document,
  isMap,
  isSeq,
  type Node,
  Pair,
  parseDocument,
  Scalar,
  type ScalarTag,
  visit,
  YAMLMap,
  YAMLSeq,
} from 'yaml';
import { oneLine } from '../plan/words.ts';

const WIDTH = 120;
const LONGEST_INLINE = 90;

/** A number, a boolean or null, with the digits that it has. */
export class Literal {
  readonly text: string;

  constructor(text: string) {
    this.text = text;
  }
}

/** A member with a comment above it, and with an empty line before that if it starts a section. */
export class Remarked {
  readonly content: Content;
  readonly remark: string | undefined;
  /** Above 0 for a section: so many of its levels never stand on one line. */
  readonly openLevels: number;

  constructor(content: Content, remark?: string, openLevels: number = 0) {
    this.content = content;
    this.remark = remark;
    this.openLevels = openLevels;
  }
}

/** Written out where it first stands, under an anchor of this name, and referred to after that. */
export class Shared {
  readonly name: string;
  readonly content: Content;
  isWritten = false;

  constructor(name: string, content: Content) {
    this.name = name;
    this.content = content;
  }
}

/** Names that come from a description stand in Maps. Undefined members are left out. */
export type Content =
  | string
  | number
  | boolean
  | undefined
  | Literal
  | Remarked
  | Shared
  | readonly Content[]
  | ReadonlyMap<string, Content>
  | { readonly [key: string]: Content };

const LITERAL_TAG: ScalarTag = {
  tag: '!literal',
  default: true,
  identify: (value) => value instanceof Literal,
  resolve: (text) => text,
  stringify: ({ value }) => (value instanceof Literal ? value.text : ''),
};

/** What is short stands on one line. The top `openLevels` never do. */
export function yamlText(content: Content, heading: readonly string[], openLevels: number = 1): string {
  const document = new Document(undefined, { customTags: [LITERAL_TAG] });
  document.contents = nodeOf(content, openLevels);
  const text = withTightLists(document.toString({ lineWidth: 0 }));
  return `${heading
    .flatMap(wrapped)
    .map((line) => `# ${line}\n`)
    .join('')}${text}`;
}

/** `[a, b]` beside `{ a: b }`, as people write them. The library pads both or neither. */
export function withTightLists(text: string): string {
  const padding: number[] = [];
  visit(parseDocument(text, { schema: 'failsafe' }), {
    Seq(_, { flow, range }) {
      const [start = 0, end = 0] = range ?? [];
      if (flow && /^\[ .* \]$/.test(text.slice(start, end))) padding.push(start + 1, end - 2);
    },
  });
  const cuts = [-1, ...padding.sort((a, b) => a - b)];
  return cuts.map((cut, index) => text.slice(cut + 1, cuts[index + 1])).join('');
}

/** In a body, a header or formsink.yaml, text that is not to be read as a reference. */
export function constantText(text: string): string {
  return text.replaceAll('${', () => '$${');
}

export function unlessEmpty<Value>(
  map: ReadonlyMap<string, Value> | undefined,
): ReadonlyMap<string, Value> | undefined {
  return map?.size ? map : undefined;
}

function nodeOf(content: Content, openLevels: number): Node {
  if (content instanceof Remarked) return nodeOf(content.content, openLevels);
  if (content instanceof Shared) return sharedNode(content);
  if (typeof content !== 'object' || content instanceof Literal) return scalarOf(content);
  const node = isList(content) ? listOf(content, openLevels) : mapOf(content, openLevels);
  // A long list of codes is better on one line than on fifty.
  const isOfCodes = isList(content) && content.every((entry) => typeof entry === 'string' && /^\w{1,4}$/.test(entry));
  node.flow = openLevels <= 0 && (isOfCodes || inlineLength(node) <= LONGEST_INLINE);
  return node;
}

function sharedNode(shared: Shared): Node {
  if (shared.isWritten) return new Alias(shared.name);
  shared.isWritten = true;
  return Object.assign(nodeOf(shared.content, 0), { anchor: shared.name });
}

function isList(content: Content): content is readonly Content[] {
  return Array.isArray(content);
}

function scalarOf(value: Content): Scalar {
  const scalar = new Scalar(value);
  // A plain << would merge, and the rest are booleans to readers of YAML 1.1.
  if (typeof value === 'string' && /^(<<|y|n|yes|no|on|off)$/i.test(value)) scalar.type = Scalar.QUOTE_DOUBLE;
  return scalar;
}

function listOf(entries: readonly Content[], openLevels: number): YAMLSeq {
  const list = new YAMLSeq();
  list.items = entries.map((entry) =>
    Object.assign(nodeOf(entry, openLevels - 1), { spaceBefore: entry instanceof Remarked && entry.openLevels > 0 }),
  );
  return list;
}

function mapOf(members: object, openLevels: number): YAMLMap {
  const map = new YAMLMap();
  const entries: [string, Content][] = members instanceof Map ? [...members] : Object.entries(members);
  for (const [name, member] of entries) {
    if ((member instanceof Remarked ? member.content : member) === undefined) continue;
    const key = scalarOf(name);
    if (member instanceof Remarked) {
      key.spaceBefore = member.openLevels > 0;
      key.commentBefore =
        member.remark &&
        wrapped(member.remark)
          .map((line) => ` ${line}`)
          .join('\n');
    }
    const own = member instanceof Remarked ? member.openLevels : 0;
    map.items.push(new Pair(key, nodeOf(member, Math.max(own, openLevels - 1))));
  }
  return map;
}

/** Infinite for what cannot stand on one line. */
function inlineLength(node: unknown): number {
  if (node instanceof Alias) return node.source.length + 1;
  if (node instanceof Pair) return inlineLength(node.key) + inlineLength(node.value) + 2;
  if (isMap(node) || isSeq(node))
    return node.items.reduce((length: number, item) => length + inlineLength(item) + 2, 2);
  if (!(node instanceof Scalar) || node.commentBefore) return Number.POSITIVE_INFINITY;
  const text = node.value instanceof Literal ? node.value.text : String(node.value);
  return text.includes('\n') ? Number.POSITIVE_INFINITY : text.length;
}

function wrapped(text: string): string[] {
  return oneLine(text).match(new RegExp(`\\S(.{0,${WIDTH - 6}}(?= |$)|\\S*)`, 'g')) ?? [];
}
