import { quote } from '#shared/base/text/wording.ts';
import type { Selector } from '../document.ts';

/** One step of a BasicJSONSelection. */
export type Step =
  | { readonly kind: 'member'; readonly name: string }
  | { readonly kind: 'index'; readonly index: number }
  | { readonly kind: 'match'; readonly name: string; readonly value: string };

// The dot before a bracket is optional. ["a.b"] names a member that holds a dot.
const STEP = /(?:^\.?|\.)([^.[\]]+)|\.?\[\s*(?:(\d+)\s*|"([^"]*)"\s*|([^=\]]+)=([^\]]*))\]/gy;

const parsed = new WeakMap<Selector, readonly Step[] | undefined>();

export function stepsOf(selector: Selector): readonly Step[] | undefined {
  if (!parsed.has(selector)) parsed.set(selector, parse(selector.expression.trim()));
  return parsed.get(selector);
}

export function checkSelection(selector: Selector): string | undefined {
  // An XPath in a JSON profile would otherwise pass for one oddly named member.
  if (stepsOf(selector) !== undefined && !/^\.?\//.test(selector.expression)) return undefined;
  return `${quote(selector.expression)} is not a valid BasicJSONSelection. Write a.b, a.[0], a.[kind=x] or a single dot.`;
}

function parse(expression: string): Step[] | undefined {
  if (expression === '.') return [];
  const matches = [...expression.matchAll(STEP)];
  if (expression === '' || matches.map(([text]) => text).join('') !== expression) return undefined;
  return matches.map(([, member, index, quoted, name = '', value = '']): Step => {
    if (index !== undefined) return { kind: 'index', index: Number(index) };
    const memberName = member ?? quoted;
    if (memberName !== undefined) return { kind: 'member', name: memberName };
    return { kind: 'match', name: name.trim(), value: value.trim().replace(/^(["'])(.*)\1$/s, '$2') };
  });
}
