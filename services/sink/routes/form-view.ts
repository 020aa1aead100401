import { randomUUID } from 'node:crypto';
import { VERSION_FIELD } from '#shared/content/description/description.ts';
import type { PostedForm } from '#shared/content/post/posted-form.ts';
import { textField } from '#shared/content/post/posted-form.ts';
import { describeForm } from '#shared/features/form/describe.ts';
import type { Entries } from '#shared/features/form/entries.ts';
import { entriesOf, initialEntries } from '#shared/features/form/entries.ts';
import type { Form } from '#shared/features/form/form.ts';
import { inLanguage } from '#shared/features/form/in-language.ts';
import type { OpenedRecord } from '#shared/features/prefill/open-record.ts';
import { STARTED_FIELD, startedToken, timeSinceStart } from '#shared/features/spam/fill-time.ts';
import type { Outcome } from '#shared/sending/delivery/dispatch.ts';
import { KEY_FIELD } from '#shared/sending/delivery/idempotency.ts';
import type { FormView } from '../pages/form-markup.ts';
import { isKeySpent } from '../post/respond.ts';
import type { Visit } from '../visit.ts';

/** A form as it opens: with its defaults, or with its record. */
export function freshView(form: Form, visit: Visit, record?: OpenedRecord): FormView {
  const entries = new Map([...initialEntries(form, visit.query), ...(record?.values ?? [])]);
  return viewOf(form, visit, entries, { version: record?.token });
}

/** A form with what was entered, after its post has failed. */
export function failedView(form: Form, visit: Visit, posted: PostedForm, outcome: Outcome): FormView {
  const key = isKeySpent(outcome) ? undefined : textField(posted, KEY_FIELD);
  const known = { key, started: textField(posted, STARTED_FIELD), version: textField(posted, VERSION_FIELD) };
  return {
    ...viewOf(form, visit, entriesOf(inLanguage(form, visit.language(form.languages)), posted), known),
    result: outcome.result,
  };
}

/** The tokens that a page is to carry on. */
interface KnownTokens {
  readonly key?: string;
  readonly started?: string;
  readonly version?: string;
}

function viewOf(form: Form, visit: Visit, entries: Entries, known: KnownTokens): FormView {
  return {
    description: describeForm(form, visit.language(form.languages)),
    entries,
    tokens: tokensFor(form, visit, known),
    honeypot: form.settings.spam.honeypot,
  };
}

function tokensFor(
  { name, settings }: Form,
  visit: Visit,
  { key, started, version }: KnownTokens,
): Record<string, string> {
  const tokens: Record<string, string> = { [KEY_FIELD]: key || randomUUID() };
  if (version !== undefined) tokens[VERSION_FIELD] = version;
  if (settings.spam.minTime === undefined) return tokens;
  const keys = visit.sink.runtime.keyring.keys('spam');
  // Correcting a mistake does not start the clock again.
  const isRunning = started !== undefined && timeSinceStart(started, name, keys) !== undefined;
  tokens[STARTED_FIELD] = isRunning ? started : startedToken(name, keys);
  return tokens;
}
