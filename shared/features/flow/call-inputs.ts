import { createHash } from 'node:crypto';
import { SinkError } from '#shared/base/result/errors.ts';
import { fieldsIn } from '#shared/content/validation/condition-tree.ts';
import { digestOf } from '#shared/sending/delivery/idempotency.ts';
import type { Submission } from '#shared/sending/submission/submission.ts';
import { digestOfJson, digestsIn } from '../form/digests.ts';
import type { Scope } from '../form/scope.ts';
import { submissionIn } from '../request/submission.ts';
import type { CallInputs, CallOutcome, UndoValues } from './call-outcome.ts';
import type { FlowContext } from './context.ts';
import { writes } from './schema.ts';
import type { Action, Step } from './step.ts';
import { referencesOfAction } from './step.ts';

/** One call of a step. It has several scopes where a batch or a transaction holds several rows. */
export interface Call {
  readonly name: string;
  readonly action: Action & Pick<Step, 'batch' | 'ifNone' | 'onError' | 'undo' | 'when' | 'forEach'>;
  readonly scopes: readonly [Scope, ...Scope[]];
}

/** Undefined if its values cannot make a request, so that it has failed. */
export function inputsOf(call: Call, outcome: CallOutcome, context: FlowContext): CallInputs | undefined {
  const { action, scopes } = call;
  const { when = true, forEach } = action;
  const wrote = writes(action) && outcome.status !== 'failed' && !outcome.harmless;
  try {
    const digest = digestOfCall(call, outcome, context);
    if (!wrote) return { digest, fields: [], wrote };
    const names = [...referencesOfAction(action), ...(outcome.namesRead ?? []), ...fieldsIn(when)];
    const fields = new Set([
      ...scopes.flatMap((scope) => names.flatMap((name) => scope.fieldOf(name) ?? [])),
      ...(forEach && scopes.length > 1 ? [forEach] : []),
    ]);
    const undo = scopes.map((scope) => undoValuesOf(call, scope, context));
    return {
      digest,
      fields: Array.from(fields, (field) => [field, digestOfField(field, scopes[0])]),
      undo: undo.every((each) => each !== undefined) ? undo : undefined,
      wrote,
    };
  } catch (error) {
    if (error instanceof SinkError) return outcome.status === 'failed' ? { digest: '', fields: [], wrote } : undefined;
    throw error;
  }
}

/** Equal for two calls that would ask the same. It throws a SinkError if the values cannot make a request. */
export function digestOfCall(
  { action, scopes }: Call,
  { namesRead = [] }: CallOutcome,
  { needs, language }: FlowContext,
): string {
  const { send } = action;
  if (send) return digestOfJson(scopes.map((scope) => essenceOf(submissionIn(scope, send, needs, language))));
  const names = [...referencesOfAction(action), ...namesRead];
  return digestOfJson(scopes.map((scope) => names.map((name) => digestsIn(scope, name))));
}

export function digestOfField(field: string, scope: Scope): string {
  return digestOfJson(digestsIn(scope, field));
}

// Not the built request: one that edits what it reads would differ after its own write.
function essenceOf({ method, url, headers, ifMatch, content, operations }: Submission): unknown {
  const edits = operations.map(({ attribute, values, rows, template = '', templateType }) => {
    const isSent = ([name]: readonly [string, unknown]): boolean =>
      templateType === 'uri' || template.includes(`\${item.${name}`);
    return [
      attribute,
      values.map(digestOf),
      rows?.map((cells) => [...cells].filter(isSent).map(([, each]) => each.map(digestOf))),
    ];
  });
  return [
    method,
    url.href,
    headers,
    ifMatch,
    content?.contentType,
    content && createHash('sha256').update(content.bytes).digest('hex'),
    edits,
  ];
}

/** Undefined where there is no undo, or it reads a file or rows, which a call's outcome does not keep. */
function undoValuesOf({ name, action: { undo } }: Call, scope: Scope, { needs }: FlowContext): UndoValues | undefined {
  if (undo === undefined) return undefined;
  const own = name.replace(/^.*\/|\[\d+\]$/g, '');
  const source = needs.scripts.sources.get(undo.script?.script ?? '')?.source ?? '';
  const quoted = Array.from(source.matchAll(/['"`]@?([^'"`\n]+)['"`]/g), ([, text = '']) => text).filter((text) =>
    scope.knows(text),
  );
  const values: [string, string[]][] = [];
  // The step's own values are in its outcome.
  for (const reference of [...referencesOfAction(undo), ...quoted].filter((each) => each.split('.')[0] !== own)) {
    const entries = scope.entriesOf(reference);
    const texts = entries.filter((entry) => typeof entry === 'string');
    if (texts.length < entries.length || scope.rowsOf(reference)) return undefined;
    values.push([reference, texts]);
  }
  return { values, place: scope.place };
}
