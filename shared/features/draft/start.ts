import type { Keyring } from '#shared/base/secret/keyring.ts';
import { VERSION_FIELD } from '#shared/content/description/description.ts';
import { type PostedField, type PostedForm, textField } from '#shared/content/post/posted-form.ts';
import type { Visitor } from '#shared/io/identity/visitor.ts';
import { KEY_FIELD } from '#shared/sending/delivery/idempotency.ts';
import { entriesOf } from '../form/entries.ts';
import { inLanguage } from '../form/in-language.ts';
import type { NamedForm } from '../named-form/named-form.ts';
import type { OptionNeeds } from '../options/listed-options.ts';
import { openRecord } from '../prefill/open-record.ts';
import { openVersion, sealVersion } from '../prefill/record.ts';
import { STARTED_FIELD, timeSinceStart } from '../spam/fill-time.ts';
import type { Draft } from './draft.ts';
import { blankDraft, type DraftNeeds } from './drafts.ts';
import { changeOf, merged } from './merge.ts';

/** The draft that a first post is merged into. That of an edit form has the record's values, for the later pages too. */
export async function startDraft(
  declared: NamedForm,
  posted: PostedForm,
  language: string,
  needs: DraftNeeds & OptionNeeds,
  visitor: Visitor,
): Promise<Draft> {
  const form = inLanguage(declared, language);
  const elapsed = timeSinceStart(textField(posted, STARTED_FIELD), form.name, needs.keyring.keys('spam')) ?? 0;
  const record = form.prefill && (await openRecord(form, form.prefill, entriesOf(form, posted), needs, visitor));
  const seen = record && {
    url: record.url.href,
    version: openVersion(textField(posted, VERSION_FIELD) ?? record.token, form.name, record.url, needs.keyring) ?? '',
  };
  const fields = [...(record?.values ?? [])].flatMap(([name, values]) =>
    values.map((value): PostedField => ({ name, value })),
  );
  const blank = blankDraft(form, { language, startedAt: Date.now() - elapsed, record: seen });
  return merged(withKeyOf(posted, blank), changeOf(form, { fields, unreadable: [] }));
}

/** A first page that is posted twice makes two drafts. Under the key that the page carries, only one can be sent. */
export function withKeyOf(posted: PostedForm, draft: Draft): Draft {
  const key = textField(posted, KEY_FIELD) ?? '';
  return /^[0-9a-f-]{36}$/.test(key) ? { ...draft, key } : draft;
}

/** What a post of the whole form would carry. */
export function versionToken({ form, record }: Draft, keyring: Keyring): string | undefined {
  return record && sealVersion(record.version, form, new URL(record.url), keyring);
}
