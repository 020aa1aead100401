import type { DocumentNode, ParsedDocument } from '../document/document.ts';
import { plainTextOf } from './plain-text.ts';
import type { MessageSelectors } from './rules.ts';
export const LONGEST_MESSAGE = 2000;
export const MOST_MESSAGES = 100;

/** One complaint of a target. Without `text` it has nothing to show, and is a refusal all the same. */
export interface TargetMessage {
  readonly text?: string;
  /** The target's own name for what it is about. */
  readonly field?: string;
}

export function messagesIn({ top }: ParsedDocument, selectors: MessageSelectors): TargetMessage[] {
  return valuesAmong(top.select(selectors.select))
    .slice(0, MOST_MESSAGES)
    .flatMap((item) => messagesOf(item, selectors))
    .slice(0, MOST_MESSAGES);
}

function messagesOf(item: DocumentNode, selectors: MessageSelectors): TargetMessage[] {
  // A list, such as ["body", "email"], is a path.
  const field = selectors.field && textsOf(item.select(selectors.field)).join('.');
  const members = item.members();
  let texts: string[];
  if (selectors.message) {
    texts = textsOf(item.select(selectors.message));
  } else if (members === undefined) {
    texts = textsOf([item]);
  } else if (members.has('message')) {
    texts = textsOf([members.get('message') ?? item]);
  } else {
    // Messages by field, as in { "email": ["is taken"] }. An empty object is no complaint.
    const byField = [...members].flatMap(([name, member]) => textsOf([member]).map((text) => ({ text, field: name })));
    return byField.length > 0 || [...members.values()].every((member) => member.isBlank()) ? byField : [{}];
  }
  return texts.length === 0 ? [{}] : texts.map((text) => ({ text, field: field || undefined }));
}

function valuesAmong(nodes: readonly DocumentNode[]): DocumentNode[] {
  return nodes.flatMap((node) => node.values()).filter((node) => !node.isBlank());
}

// An object is never shown whole: it may hold a stack trace beside its message.
function textsOf(nodes: readonly DocumentNode[]): string[] {
  return valuesAmong(nodes)
    .map((node) => node.members()?.get('message') ?? node)
    .filter((node) => node.members() === undefined)
    .map((node) => plainTextOf(node.text()?.trim().slice(0, LONGEST_MESSAGE) ?? ''))
    .filter((text) => text !== '');
}
