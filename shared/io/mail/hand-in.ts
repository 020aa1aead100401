import { randomUUID } from 'node:crypto';
import { mkdir, rename, writeFile } from 'node:fs/promises';
import { join } from 'node:path';
import { domainToASCII } from 'node:url';
import MailComposer from 'nodemailer/lib/mail-composer';
import { systemCode } from '#shared/base/result/errors.ts';
import type { AddressedMail, Handover } from './mail.ts';
import type { MailServer } from './server.ts';
import { sendBySmtp } from './smtp.ts';

/** The one way out for mail. Import it only where one is sent, since it loads nodemailer. */
export async function handIn(mail: AddressedMail, server: MailServer): Promise<Handover> {
  const { from } = server.settings;
  const message = new MailComposer({
    from: { name: '', ...from },
    to: mail.to.map(({ name = '', address }) => ({ name, address })),
    replyTo: mail.replyTo && { name: '', address: mail.replyTo },
    envelope: { from: { name: '', address: from.address }, to: [{ name: '', address: mail.recipient }] },
    subject: mail.subject,
    messageId: `<${mail.messageId}@${domainToASCII(from.address.replace(/.*@/, ''))}>`,
    date: new Date(mail.date),
    // So that no out-of-office reply comes back (RFC 3834).
    headers: { 'Auto-Submitted': 'auto-generated' },
    text: mail.text,
    html: mail.html,
    attachments: mail.attachments.map(({ filename, contentType, bytes }) => ({
      filename,
      contentType,
      content: bytes,
      contentDisposition: 'attachment',
      contentTransferEncoding: 'base64',
    })),
    newline: 'windows',
    disableFileAccess: true,
    disableUrlAccess: true,
  }).compile();
  const bytes = await message.build();
  if (server.folder !== undefined) return writeToFolder(bytes, server.folder, `${mail.date}-${mail.messageId}.eml`);
  return sendBySmtp(bytes, message.getEnvelope(), server);
}

async function writeToFolder(message: Buffer, folder: string, name: string): Promise<Handover> {
  try {
    await mkdir(folder, { recursive: true, mode: 0o700 });
    // Under another name first, so that no reader finds half a mail.
    const unfinished = join(folder, `.${randomUUID()}`);
    await writeFile(unfinished, message, { mode: 0o600, flush: true });
    await rename(unfinished, join(folder, name));
    return { outcome: 'accepted', message: `Written to ${name}.` };
  } catch (error) {
    return { outcome: 'unsent', reason: systemCode(error), message: 'The folder for mail cannot be written to.' };
  }
}
