import { SinkError } from '#shared/base/result/errors.ts';
import type { User } from '#shared/io/identity/user.ts';
import type { JournalHead, KeptPost } from '#shared/sending/delivery/kept-post.ts';
import type { CallInputs, CallOutcome } from './call-outcome.ts';
import type { KeptFiles } from './kept-files.ts';
import { type Outline, outlineOfCalls, Renaming } from './outline.ts';

/** A write that has no outcome yet may or may not have happened. */
export type Entry = CallOutcome | 'started';

type ByCall<Value> = readonly (readonly [callName: string, value: Value])[];

/** A flow's journal as it is stored. Version 1 has only `run` and `entries`, and cannot be corrected. */
export interface JournalContent extends JournalHead {
  readonly form?: string;
  /** Of the entries that it was last saved under. */
  readonly fingerprint?: string;
  /** How often the entries have changed. */
  readonly corrections?: number;
  /** How many writes corrections have undone and forgotten. */
  readonly takenBack?: number;
  /** New for each run, so that a target does not take a run after an undo for a repeat. */
  readonly run?: string;
  readonly entries?: ByCall<Entry>;
  /** What each write that is only started was made from. */
  readonly begun?: ByCall<CallInputs>;
  /** What its form steps filled in. */
  readonly innerPosts?: ByCall<KeptPost>;
  readonly files?: KeptFiles;
  readonly user?: User;
  /** Names its post, if the form keeps or mails. */
  readonly postId?: string;
  readonly outline?: Outline;
  /** For a call whose step was renamed: the name from which its target's key is made. */
  readonly firstNames?: ByCall<string>;
}

export function isUndo(callName: string): boolean {
  return callName.endsWith('/undo');
}

export function isUndone(callName: string, entries: ReadonlyMap<string, Entry>): boolean {
  const undo = entries.get(`${callName}/undo`);
  return typeof undo === 'object' && undo.status === 'done';
}

export function isUncertain(entry: Entry): boolean {
  return entry === 'started' || entry.status === 'uncertain';
}

/** The names of the writes that stand, or may, oldest first. */
export function standingIn(entries: ReadonlyMap<string, Entry>): string[] {
  return [...entries].flatMap(([name, entry]) => {
    if (isUndo(name) || isUndone(name, entries)) return [];
    return entry === 'started' || (entry.inputs?.wrote ?? entry.status !== 'failed') ? name : [];
  });
}

/** Only where it is known of every call what it asked, and what came of it. */
export function allowsCorrection(entries: ByCall<Entry>): boolean {
  return entries.every(
    ([, entry]) => entry !== 'started' && entry.status !== 'uncertain' && entry.inputs !== undefined,
  );
}

/** The journal under the names that its steps have now. Undefined if a write of it may be among the steps that are new. */
export function fitted(content: JournalContent, outline: Outline): JournalContent | undefined {
  const { entries, begun = [], innerPosts = [] } = content;
  // It was a form without steps then.
  if (entries === undefined) return undefined;
  const renaming = new Renaming(content.outline ?? outlineOfCalls(entries.map(([name]) => name)), outline);
  if (renaming.addsWrites && standingIn(new Map(entries)).some((name) => renaming.of(name) === undefined))
    return undefined;
  const renamed = <Value>(list: ByCall<Value>): ByCall<Value> =>
    // No step's name has a dash, so none that comes later takes such an entry for its own.
    list.map(([name, value]) => [renaming.of(name) ?? name.replace(/^(removed-)?/, 'removed-'), value]);
  const firstNames = new Map([...entries.map(([name]) => [name, name] as const), ...(content.firstNames ?? [])]);
  return {
    ...content,
    entries: renamed(entries),
    begun: renamed(begun),
    innerPosts: renamed(innerPosts),
    firstNames: renamed([...firstNames]).filter(([name, first]) => name !== first),
    outline,
  };
}

export function formChanged(): SinkError {
  const message = 'An earlier try was partly carried out, and the form has changed too much since to go on from there.';
  return new SinkError('partial_failure', message, { reason: 'form changed' });
}
