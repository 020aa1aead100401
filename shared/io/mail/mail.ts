import type { Mailbox } from './address.ts';
export interface Attachment {
  readonly filename: string;
  readonly contentType: string;
  readonly bytes: Buffer;
}

/** A mail without its sender, which is added as it leaves. */
export interface Mail {
  readonly to: readonly Mailbox[];
  readonly replyTo?: string;
  readonly subject: string;
  readonly text: string;
  readonly html: string;
  readonly attachments: readonly Attachment[];
}

/** A mail on its way to one of its recipients. It is the same on every attempt. */
export interface AddressedMail extends Mail {
  readonly recipient: string;
  /** The part of its Message-ID before the @. */
  readonly messageId: string;
  /** In milliseconds since 1970. */
  readonly date: number;
}

/** What came of handing a mail in. */
export interface Handover {
  readonly outcome: 'accepted' | 'rejected' | 'deferred' | 'unsent' | 'unknown';
  /** For the log: a code, and never an address. */
  readonly reason?: string;
  /** The server's own words, or the cause of a failure. */
  readonly message: string;
}

/** A mail as text for its author or an operator. */
export function describeMail({ to, replyTo, subject, text, attachments }: Mail): string {
  return [
    `To: ${to.map(({ name, address }) => (name ? `${name} <${address}>` : address)).join(', ')}`,
    ...(replyTo ? [`Reply-To: ${replyTo}`] : []),
    `Subject: ${subject}`,
    ...attachments.map(({ filename, bytes }) => `Attached: ${filename} (${bytes.length} bytes)`),
    '',
    text.trimEnd(),
  ].join('\n');
}
