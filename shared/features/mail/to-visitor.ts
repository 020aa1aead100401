import { createHmac } from 'node:crypto';
import { domainToASCII } from 'node:url';
import type { Logger } from 'pino';
import type { Mail } from '#shared/io/mail/mail.ts';
import type { MailServer } from '#shared/io/mail/server.ts';
import { countRequest } from '#shared/io/store/rates.ts';
import type { Database } from '#shared/io/store/tables.ts';
import type { QueueNeeds } from '#shared/sending/delivery/enqueue.ts';
import { addMail } from '#shared/sending/delivery/queued-mail.ts';

export interface MailNeeds extends QueueNeeds {
  readonly mail?: MailServer;
  readonly log: Logger;
}

/** Inside a transaction: queues a mail to an address that a visitor gave. False if that address has had its share. */
export async function addMailToVisitor(
  transaction: Database,
  mail: Mail,
  origin: { readonly form: string; readonly post?: string },
  { mail: server, keyring, log }: MailNeeds,
): Promise<boolean> {
  const keys = keyring.keys('store');
  const rate = server?.settings.receipts;
  if (rate) {
    const name = createHmac('sha256', keys[0])
      .update(mailboxBehind(mail.to[0]?.address ?? ''))
      .digest('hex');
    const { count } = await countRequest(transaction, `receipts ${name}`, rate.perSeconds * 1000);
    if (count > rate.count) {
      log.warn({ form: origin.form, reason: 'mail.receipts' }, 'receipt not sent');
      return false;
    }
  }
  await addMail(transaction, mail, origin, keys);
  return true;
}

/** Many servers ignore case, dots and a +tag, and each of those would otherwise give a new share. */
function mailboxBehind(address: string): string {
  const [name = '', domain = ''] = address.normalize('NFKC').toLowerCase().split('@');
  return `${name.replace(/\+.*/, '').replaceAll('.', '')}@${domainToASCII(domain)}`;
}
