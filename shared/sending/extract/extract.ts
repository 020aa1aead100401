import { SinkError } from '#shared/base/result/errors.ts';
import { errorResult, type Passback, type Result } from '#shared/base/result/result.ts';
import type { Limits } from '#shared/base/settings/limits.ts';
import type { DocumentNode, ParsedDocument, Selector } from '#shared/content/document/document.ts';
import { DoubledError, unlessDoubled } from '#shared/content/document/json/doubled.ts';
import { contextOf, type Profile } from '#shared/content/profile/profile.ts';
import type { FieldClues } from '#shared/content/reply/field-finder.ts';
import type { ReplyRules } from '#shared/content/reply/rules.ts';
import type { OutboundRequest, Reply } from '#shared/io/target/request.ts';
import type { Plan } from '../admit/admit.ts';
import type { SettlingRead } from '../submission/submission.ts';
import { censoredFailure } from './censor.ts';
import { pickHeaders } from './headers.ts';
import { openReply } from './open-reply.ts';
import { failureByRules, failureOf } from './refusal.ts';

/** What the form wants from the reply. It is small and plain, so that it can wait in the queue with its request. */
export interface Expectation {
  readonly profile?: Profile;
  /** Attributes of that profile. */
  readonly reads: readonly string[];
  readonly rules?: ReplyRules;
  readonly clues?: FieldClues;
  /** For when the reply does not come. */
  readonly settle?: SettlingRead;
  readonly resultHeaders: readonly string[];
  readonly passback: Passback;
}

export interface Extraction {
  readonly result: Result;
  /** For the log: the kind of a failure's cause, with none of the target's words. */
  readonly reason?: string;
}

export function expectationOf({ profileOut, reads, submission }: Plan): Expectation {
  const { reply, clues, settle, resultHeaders, passback } = submission;
  return {
    profile: profileOut,
    reads: [...new Set(reads.map(({ attribute }) => attribute))],
    rules: reply,
    clues,
    settle,
    resultHeaders,
    passback,
  };
}

export function extract(expectation: Expectation, request: OutboundRequest, reply: Reply, limits: Limits): Extraction {
  const { profile, reads, rules, clues, resultHeaders, passback } = expectation;
  const httpStatusCode = reply.status;
  const resultHeaderData = pickHeaders(resultHeaders, request.target, reply);

  const byRules = rules?.format && openReply(reply, rules.format, limits);
  let failure = failureOf(request, reply, limits, {
    statuses: rules?.settings.statuses,
    detailsOf: (fault) => faultDetails(expectation, fault, byRules),
  });
  if (rules && byRules) failure = failureByRules(rules, clues, reply, byRules, failure);
  if (failure !== undefined)
    return {
      result: censoredFailure({ ...errorResult(failure, passback), httpStatusCode, resultHeaderData }, request),
      reason: failure.details.reason,
    };

  const byProfile = profile && reads.length > 0 ? openReply(reply, profile.format, limits) : undefined;
  const doubts: SinkError[] = [];
  const resultAttributeData = Object.assign(
    readAttributes(reads, profile, readable(byProfile), doubts),
    rules && readSelections(rules, readable(byRules), doubts),
  );
  const wanted = [byProfile, rules?.get.size ? byRules : undefined, reply.bodyError, doubts[0]];
  const unreadable = wanted.find((document) => document instanceof SinkError);
  const result: Result = {
    status: 'success',
    httpStatusCode,
    resultAttributeData,
    passbackData: passback,
    resultHeaderData,
    warnings: unreadable && [`The target accepted the request, but its reply cannot be read. ${unreadable.message}`],
  };
  return { result };
}

function readable(document: ParsedDocument | SinkError | undefined): ParsedDocument | undefined {
  return document instanceof SinkError ? undefined : document;
}

/** Those of the form's values that a fault holds. */
function faultDetails(
  { profile, reads, rules }: Expectation,
  fault: ParsedDocument,
  byRules: ParsedDocument | SinkError | undefined,
): Record<string, string> {
  const attributes = profile?.format.name === fault.syntax ? readAttributes(reads, profile, fault, []) : {};
  const values = Object.entries({ ...attributes, ...readSelections(rules, readable(byRules), []) });
  return Object.fromEntries(
    values.filter(([name, value]) => value !== (profile?.attributes.get(name)?.fallback ?? '')),
  );
}

function readSelections(
  rules: ReplyRules | undefined,
  document: ParsedDocument | undefined,
  doubts: SinkError[],
): Record<string, string> {
  return Object.fromEntries(
    Array.from(rules?.get ?? [], ([name, selector]) => [name, textAt(document?.top, selector, doubts) ?? '']),
  );
}

function readAttributes(
  names: readonly string[],
  profile: Profile | undefined,
  document: ParsedDocument | undefined,
  doubts: SinkError[],
): Record<string, string> {
  const context = document && profile && noting(doubts, () => contextOf(profile, document));
  return Object.fromEntries(
    names.map((name) => {
      // The profile may have changed while the request was queued.
      const { source, fallback = '' } = profile?.attributes.get(name) ?? {};
      return [name, (source?.kind === 'selected' ? textAt(context, source.selector, doubts) : undefined) ?? fallback];
    }),
  );
}

function textAt(context: DocumentNode | undefined, selector: Selector, doubts: SinkError[]): string | undefined {
  return context && noting(doubts, () => context.select(selector)[0]?.text());
}

/** The write has succeeded, so a value that comes twice is only missing, and noted among the doubts. */
function noting<Value>(doubts: SinkError[], read: () => Value): Value | undefined {
  const value = unlessDoubled(read);
  if (!(value instanceof DoubledError)) return value;
  doubts.push(value);
  return undefined;
}
