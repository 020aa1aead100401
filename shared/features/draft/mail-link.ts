import { isMailAddress } from '#shared/io/mail/address.ts';
import { MAIL_TARGET } from '#shared/io/store/tables.ts';
import { checkEntries, entriesOf } from '../form/entries.ts';
import { draftMailOf } from '../mail/receipt.ts';
import type { MailNeeds } from '../mail/to-visitor.ts';
import { addMailToVisitor } from '../mail/to-visitor.ts';
import type { NamedForm } from '../named-form/named-form.ts';
import type { Draft } from './draft.ts';
import { asPosted } from './draft.ts';
import type { Drafts } from './drafts.ts';

/** Mails a saved draft's link to the address that it has, once for each address. */
export async function mailLink(form: NamedForm, draft: Draft, drafts: Drafts, needs: MailNeeds): Promise<Draft> {
  const { receipt } = form.settings;
  // Never the request's Host, by which anyone could have the mail lead to a site of their own.
  const site = needs.mail?.settings.publicUrl;
  if (receipt?.draft === undefined || site === undefined) return draft;
  const check = checkEntries(form, entriesOf(form, asPosted(draft)));
  const address = check.valuesOf(receipt.to).at(-1) ?? '';
  if (!isMailAddress(address) || check.problemOf(receipt.to) !== undefined) return draft;
  const link = `${site.origin}${site.pathname.replace(/\/$/, '')}/drafts/${draft.id}`;
  const mail = draftMailOf(form, receipt.draft, { address, language: draft.language }, link);
  const mailed = await drafts.update(draft.id, async (before, transaction) => {
    if (before.mailedTo === address) return before;
    await needs.queueRoom.reserve(transaction);
    const isQueued = await addMailToVisitor(transaction, mail, { form: form.name }, needs);
    return { ...before, mailedTo: isQueued ? address : undefined };
  });
  needs.queueEvents.emit('queued', MAIL_TARGET);
  return mailed;
}
