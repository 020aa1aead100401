import { appendTo } from '#shared/base/collections/append.ts';
import type { Node } from '../plan/outline.ts';
import { conditionText, slotText } from './references.ts';
import { type Content, constantText, Literal } from './yaml.ts';

const JSON_LITERAL = /^(true|false|null|-?(0|[1-9]\d*)(\.\d+)?([eE][+-]?\d+)?)$/;

/** Several nodes are the shapes of one root. */
export function jsonContent(roots: readonly Node[]): Content {
  const [only, ...more] = roots;
  return only && more.length === 0 ? contentOf(only, '') : new Map([['$first', shapesOf(roots, '')]]);
}

function contentOf({ slot, entries, children = [] }: Node, prefix: string): Content {
  if (entries) return entriesOf(entries, prefix);
  if (slot?.kind === 'constant' && slot.isLiteral && JSON_LITERAL.test(slot.text)) return new Literal(slot.text);
  if (slot) return slotText(slot, prefix, true);
  const byName = new Map<string, Node[]>();
  for (const child of children) appendTo(byName, child.member.name, child);
  return new Map(
    Array.from(byName, ([name, nodes]): [string, Content] => {
      const [only, ...more] = nodes;
      const content =
        only && more.length === 0 ? withDirectives(only, prefix) : new Map([['$first', shapesOf(nodes, prefix)]]);
      return [constantText(name).replace(/^(?=\$+(each|when|keep|value|first)$)/, '$$'), content];
    }),
  );
}

function entriesOf(entries: readonly Node[], prefix: string): Content[] {
  const group = entries[0]?.each;
  if (group === undefined || entries.length === 1) return entries.map((entry) => withDirectives(entry, prefix));
  // One entry for all shapes keeps the rows in their order.
  const shapes = shapesOf(
    entries.map((entry) => ({ ...entry, each: undefined })),
    'item.',
  );
  return [
    new Map<string, Content>([
      ['$each', group.name],
      ['$first', shapes],
    ]),
  ];
}

function shapesOf(nodes: readonly Node[], prefix: string): Content[] {
  const conditionalFirst = [...nodes].sort((a, b) => Number(a.when === undefined) - Number(b.when === undefined));
  return conditionalFirst.map((node) => withDirectives({ ...node, needsCondition: true }, prefix));
}

function withDirectives(node: Node, outer: string): Content {
  const { each, when, needsCondition, keep } = node;
  const prefix = each ? 'item.' : outer;
  const directives: [string, Content][] = [];
  if (each) directives.push(['$each', each.name]);
  if (when && needsCondition) directives.push(['$when', conditionText(when, prefix)]);
  if (keep) directives.push(['$keep', true]);
  const value = contentOf(node, prefix);
  if (directives.length === 0) return value;
  return new Map([...directives, ...(value instanceof Map ? value : [['$value', value] as const])]);
}
