import { isSoapNamespace } from '#shared/content/document/xml/soap.ts';
import type { Part } from '../model.ts';
import type { Step } from './outline.ts';
import { inWords } from './words.ts';

const WANTED =
  /\b(name|title|subject|summary|description|message|comments?|text|notes?|e ?mail|phone|address|account|quantity|amount|price|total)$/;
const TECHNICAL =
  /\b(id|ids|key|guid|uuid|version|etag|href|links?|created|modified|updated|timestamp|extensions?|signature|metadata|checksum|callback)\b/;
/** Added to the rank of what only `--all` is to take. */
export const UNWANTED = 1000;

/** Where in a request the planner is. */
export interface Position {
  readonly key: string;
  /** The key that optional members share if they are taken together. */
  readonly unit?: string;
  /** Without the wrappers that say nothing, such as an envelope. */
  readonly steps: readonly Step[];
  /** How many optional parts deep it is. */
  readonly depth: number;
  /** Among its siblings. */
  readonly index: number;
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
  return {
    key,
    steps: [],
    depth: 0,
    index: 0,
    penalty: syntax === 'parameter' ? 5 : 0,
    ancestors: [],
    syntax,
    mayRepeat,
  };
}

/** That of the part at `index` among `parts`. */
export function positionOf(parts: readonly Part[], index: number, outer: Position): Position {
  const part = parts[index];
  const key = `${outer.key}/${index}`;
  if (part?.kind !== 'member') return { ...outer, key, index };
  if (isSoapNamespace(part.namespace))
    return { ...outer, key, penalty: outer.penalty + (part.name === 'Header' ? UNWANTED : 0) };
  const { shape } = part;
  const holdsOthers =
    part.max === 1 &&
    ((shape.kind === 'variants' && outer.ancestors.length === 0) ||
      (shape.kind === 'structure' && shape.text === undefined));
  const isWrapper = parts.length === 1 && outer.steps.length === 0 && holdsOthers;
  return { ...outer, key, index, steps: isWrapper ? [] : [...outer.steps, { name: part.name, label: part.label }] };
}

export function pathOf({ steps }: Position): string {
  return steps.map(({ name }) => name).join('.') || 'the body';
}

/** What comes early and near to what is required tends to matter most. */
export function rankOf(part: Part, { steps, depth, index, penalty }: Position): number {
  const words = part.kind === 'member' ? inWords(part.name).toLowerCase() : '';
  const meaning = (TECHNICAL.test(words) ? 30 : 0) - (WANTED.test(words) ? 20 : 0) - (/\bname$/.test(words) ? 10 : 0);
  return penalty + depth * 20 + steps.length * 4 + Math.min(index, 15) + (part.max > 1 ? 10 : 0) + meaning;
}
