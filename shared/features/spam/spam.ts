import { SinkError } from '#shared/base/result/errors.ts';
import type { Keyring } from '#shared/base/secret/keyring.ts';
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
  const field = await suspectField(form, posted, needs);
  if (field === undefined) return;
  const message = describeForm(form, language).texts.spam;
  throw new SinkError('validation_failed', message, {
    errors: [{ field, code: 'spam', message }],
    reason: `spam: ${field}`,
  });
}

async function suspectField(
  { name, settings }: Form,
  posted: PostedForm,
  { keyring, store }: SpamNeeds,
): Promise<string | undefined> {
  const { honeypot, minTime, proofOfWork } = settings.spam;
  if (honeypot && posted.fields.some((field) => field.name === HONEYPOT_FIELD && field.value !== ''))
    return HONEYPOT_FIELD;
  if (
    minTime !== undefined &&
    (timeSinceStart(textField(posted, STARTED_FIELD), name, keyring.keys('spam')) ?? -1) < minTime
  )
    return STARTED_FIELD;
  if (!proofOfWork) return undefined;
  const { redeemSolution } = await import('./proof-of-work.ts');
  return (await redeemSolution(textField(posted, 'altcha'), keyring.keys('spam'), store)) ? undefined : 'altcha';
}
