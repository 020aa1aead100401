import { randomUUID } from 'node:crypto';
import { MAY_HAVE_ARRIVED, overloaded, SinkError } from '#shared/base/result/errors.ts';
import { errorResult, type Result } from '#shared/base/result/result.ts';
import { findField, PROOF_FIELD, VERSION_FIELD } from '#shared/content/description/description.ts';
import { type PostedForm, textField } from '#shared/content/post/posted-form.ts';
import type { Outcome } from '#shared/sending/delivery/dispatch.ts';
import { suggestsWrite } from '#shared/sending/delivery/doubt.ts';
import type { GivenKey, KeyNeeds } from '#shared/sending/delivery/idempotency.ts';
import { answerInWords } from '../form/answers.ts';
import { describeForm } from '../form/describe.ts';
import { checkEntries, entriesOf } from '../form/entries.ts';
import type { Form } from '../form/form.ts';
import { inLanguage } from '../form/in-language.ts';
import { STARTED_FIELD, startedToken } from '../spam/fill-time.ts';
import { asPosted, type Draft, isSubmitted } from './draft.ts';
import type { Drafts } from './drafts.ts';
import { versionToken } from './start.ts';

/** A token for `spam.minTime` holds for a week, and a draft may be older. */
const OLDEST_START = 86_400_000;

/** Checks and sends a post as any other to the form. It gives the form with the options that its lists had. */
export type Send = (posted: PostedForm, language: string, key: GivenKey) => Promise<{ outcome: Outcome; form: Form }>;

interface Submitting {
  readonly id: string;
  readonly form: Form;
  readonly drafts: Drafts;
  /** The request's own fields, for its proof of work. */
  readonly posted: PostedForm;
}

/**
 * Sends a draft under its idempotency key, by which submits that come at once, or after a crash, are one. The key
 * expires sooner than the draft, so the draft itself remembers that a try may have arrived.
 */
export async function submitDraft(
  { id, form, drafts, posted }: Submitting,
  needs: KeyNeeds,
  send: Send,
): Promise<{ draft: Draft; outcome: Outcome }> {
  let wasInDoubt = false;
  const draft = await drafts.update(id, (before) => {
    wasInDoubt = before.triedAt !== undefined;
    return isSubmitted(before) ? before : { ...before, isBeingSent: true, triedAt: before.triedAt ?? Date.now() };
  });
  if (draft.result && isSubmitted(draft)) return { draft, outcome: { result: draft.result } };

  const key = { text: draft.key, client: '', isOwnScope: true };
  const isForgotten = Date.now() - (draft.triedAt ?? 0) >= needs.keyLifetime;
  const sent = isForgotten
    ? { form, outcome: { result: unconfirmed() } }
    : await sendWithFiles(draft, form, drafts, (content) =>
        send(withTokens(content, draft, posted, needs), draft.language, key),
      );
  const { code } = sent.outcome.result;
  // Other entries under a key whose first try may have arrived. A flow says for itself what cannot be changed.
  const isSecond = code === 'idempotency_conflict' && sent.outcome.result.errors === undefined;
  const outcome = isSecond ? { result: unconfirmed() } : sent.outcome;
  const ended = (before: Draft): Draft => afterTry(before, draft.key, outcome, wasInDoubt, sent.form);
  // If the store fails now, the visitor must still learn the outcome. The key keeps a repeat from doubling it.
  const after = await drafts.update(id, ended).catch(() => ended(draft));
  return {
    draft: after,
    outcome:
      after.result && isSubmitted(after) && outcome.result.status === 'error' ? { result: after.result } : outcome,
  };
}

async function sendWithFiles(
  draft: Draft,
  form: Form,
  drafts: Drafts,
  send: (posted: PostedForm) => ReturnType<Send>,
): ReturnType<Send> {
  try {
    const contents = await drafts.contentsOf(draft);
    if (contents === undefined) throw overloaded('The draft has changed meanwhile.', 'draft changed');
    return await send(asPosted(draft, contents));
  } catch (error) {
    if (!(error instanceof SinkError)) throw error;
    return { form, outcome: { result: errorResult(error), error } };
  }
}

function withTokens({ fields }: PostedForm, draft: Draft, request: PostedForm, { keyring }: KeyNeeds): PostedForm {
  const started = startedToken(draft.form, keyring.keys('spam'), Math.max(draft.startedAt, Date.now() - OLDEST_START));
  const tokens = {
    [STARTED_FIELD]: started,
    [VERSION_FIELD]: versionToken(draft, keyring),
    [PROOF_FIELD]: textField(request, PROOF_FIELD),
  };
  return {
    fields: [...fields, ...Object.entries(tokens).flatMap(([name, value]) => (value ? { name, value } : []))],
    unreadable: [],
  };
}

function afterTry(draft: Draft, key: string, outcome: Outcome, wasInDoubt: boolean, form: Form): Draft {
  const { result, keySpent, mayHaveActed } = outcome;
  if (isSubmitted(draft)) return draft;
  if (result.status !== 'error')
    return {
      ...draft,
      fields: [],
      record: undefined,
      mailedTo: undefined,
      triedAt: undefined,
      isBeingSent: false,
      result,
      confirmed: confirmedAnswers(draft, form),
    };
  // A submit that came at the same time has dealt with this refusal.
  if (draft.key !== key) return draft;
  const isDoubtful = mayHaveActed ?? suggestsWrite(result);
  // A refusal that did not spend the key says nothing of an earlier try under it.
  if (isDoubtful || (wasInDoubt && !keySpent)) return { ...draft, isBeingSent: false, result };
  return { ...draft, key: keySpent ? randomUUID() : key, triedAt: undefined, isBeingSent: false, result };
}

function confirmedAnswers(draft: Draft, declared: Form): Draft['confirmed'] {
  const form = inLanguage(declared, draft.language);
  const { fields, texts } = describeForm(form, draft.language);
  const entries = entriesOf(form, asPosted(draft));
  const answers = { entries, check: checkEntries(form, entries), texts };
  return Object.keys(form.settings.confirmation?.values ?? {}).flatMap((name) => {
    const field = findField(fields, name);
    return field ? [[name, answerInWords(field, answers).join(', ')] as const] : [];
  });
}

function unconfirmed(): Result {
  return errorResult(
    new SinkError('target_timeout', `This draft was sent before, with no clear outcome. ${MAY_HAVE_ARRIVED}`),
  );
}
