import type { Member, Part } from '../model.ts';
import type { Step } from './outline.ts';
import { splitWords } from './words.ts';

const WANTED =
  /\b(name|title|subject|summary|description|message|comments?|text|notes?|e ?mail|phone|address|quantity|amount|price|date)$/;
const TECHNICAL =
  /\b(id|ids|key|guid|uuid|version|etag|href|links?|created|modified|updated|timestamp|extensions?|signature|metadata|checksum|callback)\b/;
/** Past this rank, only `--all` takes a field. */
export const UNWANTED = 1000;

/** Where in a request the planner is. */
export interface Position {
  readonly key: string;
  /** Without the wrappers that say nothing, such as an envelope. */
  readonly steps: readonly Step[];
  readonly depth: number;
  /** Added to the rank of all below. */
  readonly penalty: number;
  /** The structures that it is inside. */
  readonly ancestors: readonly object[];
  readonly syntax: 'xml' | 'json' | 'pairs' | 'parameter';
  /** Groups cannot be nested. */
  readonly mayRepeat: boolean;
}

export function startAt(key: string, syntax: Position['syntax']): Position {
  const mayRepeat = syntax === 'xml' || syntax === 'json';
  return { key, steps: [], depth: 0, penalty: syntax === 'parameter' ? 5 : 0, ancestors: [], syntax, mayRepeat };
}

/** That of the part at `index` among `parts`. */
export function positionOf(parts: readonly Part[], index: number, outer: Position): Position {
  const part = parts[index];
  const key = `${outer.key}/${index}`;
  if (part?.kind !== 'member') return { ...outer, key };
  if (isSoapFrame(part)) return { ...outer, key, penalty: outer.penalty + (part.name === 'Header' ? UNWANTED : 0) };
  const holdsOthers = part.shape.kind === 'structure' && part.shape.text === undefined && part.max === 1;
  const isWrapper = parts.length === 1 && outer.steps.length === 0 && holdsOthers;
  return { ...outer, key, steps: isWrapper ? [] : [...outer.steps, { name: part.name, label: part.label }] };
}

export function pathOf({ steps }: Position): string {
  return steps.map(({ name }) => name).join('.') || 'the body';
}

export function rankOf(part: Part, { steps, penalty }: Position): number {
  const words = part.kind === 'member' ? splitWords(part.name).join(' ').toLowerCase() : '';
  return (
    penalty +
    steps.length * 20 +
    (part.max > 1 ? 15 : 0) +
    (TECHNICAL.test(words) ? 30 : 0) -
    (WANTED.test(words) ? 12 : 0)
  );
}

export function isSoapFrame({ namespace = '' }: Pick<Member, 'namespace'>): boolean {
  return /^http:\/\/(schemas\.xmlsoap\.org\/soap\/envelope\/|www\.w3\.org\/2003\/05\/soap-envelope)$/.test(namespace);
}
