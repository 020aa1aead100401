import { parseCell } from '../validation/rows.ts';
import type { FileFacts } from '../validation/rules.ts';

// What a page posts besides its fields. No field's name can start with an underscore.
export const PAGE_FIELD = '_page';
export const ACTION_FIELD = '_action';
/** Present when the visitor has come from the review, and goes back there. */
export const RETURN_FIELD = '_return';
/** On a page that has no draft yet: the one that had been sent when it was opened, so that its post is no repeat of that. */
export const AFTER_FIELD = '_after';
/** Each names a field whose stored files stay, or go. */
export const KEEP_FIELD = '_keep';
export const REMOVE_FIELD = '_remove';
/** For a site that gets no cookie from us. */
export const DRAFT_HEADER = 'formsink-draft';

/** `keep` stores just what is posted, and stays on the page. */
export const ACTIONS = ['next', 'back', 'send', 'save', 'keep', 'resume', 'discard'] as const;
export type Action = (typeof ACTIONS)[number];

/** Several names stand side by side. */
export type Block<Text = string> =
  | { readonly names: readonly string[] }
  | { readonly paragraph: Text }
  | { readonly section: Text; readonly blocks: readonly Block<Text>[] };

export interface PageDescription {
  readonly title?: string;
  readonly description?: string;
  readonly blocks: readonly Block[];
}

/** Where the visitor is in a long form. */
export interface Stop {
  /** A page's number from 1, `review`, `saved` or `done`. */
  readonly place: string;
  readonly title: string;
  /** The fields that have controls here. */
  readonly names: readonly string[];
  /** What has been entered, for conditions on other pages' fields, and for files that are stored. */
  readonly stored: Readonly<Record<string, readonly (string | FileFacts)[]>>;
  readonly draft?: string;
  /** Whether the draft outlasts the visit. */
  readonly lasts: boolean;
  /** Set while a queued submission has not settled. */
  readonly pending?: string;
}

export function namesIn<Text>(blocks: readonly Block<Text>[]): string[] {
  return blocks.flatMap((block) => {
    if ('names' in block) return block.names;
    return 'blocks' in block ? namesIn(block.blocks) : [];
  });
}

/** The field that a page has for this name: a cell's is its group. */
export function ownerOf(name: string): string {
  return parseCell(name)?.group ?? name;
}
