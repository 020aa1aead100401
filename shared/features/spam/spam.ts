import { SinkError } from '#shared/base/result/errors.ts';
import type { Keyring } from '#shared/base/secret/keyring.ts';
import { PROOF_FIELD } from '#shared/content/description/description.ts';
import { type PostedForm, textField } from '#shared/content/post/posted-form.ts';
import type { Store } from '#shared/io/store/store.ts';
import { describeForm } from '../form/describe.ts';
import type { Form } from '../form/form.ts';
import { STARTED_FIELD, timeSinceStart } from './fill-time.ts';

export const HONEYPOT_FIELD = '_gotcha';

interface SpamNeeds {
  readonly keyring: Keyring;
  readonly store: Store;
}

/** Suspected spam is refused openly. Feigning success would silently lose what a person sent. */
export async function refuseSpam(form: Form, posted: PostedForm, language: string, needs: SpamNeeds): Promise<void> {
  refuseHoneypot(form, posted, language);
  const field = await suspectField(form, posted, needs);
  if (field !== undefined) throw suspicion(form, field, language);
}

export function refuseHoneypot(form: Form, { fields }: PostedForm, language: string): void {
  if (form.settings.spam.honeypot && fields.some(({ name, value }) => name === HONEYPOT_FIELD && value !== ''))
    throw suspicion(form, HONEYPOT_FIELD, language);
}

function suspicion(form: Form, field: string, language: string): SinkError {
  const message = describeForm(form, language).texts.spam;
  return new SinkError('validation_failed', message, {
    errors: [{ field, code: 'spam', message }],
    reason: `spam: ${field}`,
  });
}

async function suspectField(
  { name, settings }: Form,
  posted: PostedForm,
  { keyring, store }: SpamNeeds,
): Promise<string | undefined> {
  const { minTime, proofOfWork } = settings.spam;
  if (
    minTime !== undefined &&
    (timeSinceStart(textField(posted, STARTED_FIELD), name, keyring.keys('spam')) ?? -1) < minTime
  )
    return STARTED_FIELD;
  if (!proofOfWork) return undefined;
  const { redeemSolution } = await import('./proof-of-work.ts');
  return (await redeemSolution(textField(posted, PROOF_FIELD), keyring.keys('spam'), store)) ? undefined : PROOF_FIELD;
}
