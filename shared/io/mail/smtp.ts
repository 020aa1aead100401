import { once } from 'node:events';
import { connect, type Socket } from 'node:net';
import { Readable } from 'node:stream';
import SMTPConnection from 'nodemailer/lib/smtp-connection';
import * as z from 'zod';
import { messageOf, systemCode } from '#shared/base/result/errors.ts';
import { percentDecodeText } from '#shared/base/text/percent.ts';
import { AddressRefusedError, guardedLookup } from '../outbound/address-guard.ts';
import type { Handover } from './mail.ts';
import type { MailServer } from './server.ts';

const PORTS = { submission: 587, overTls: 465 };
const PIECE_BYTES = 64 * 1024;

/** One mail over one connection, which passes the address guard. */
export async function sendBySmtp(
  message: Buffer,
  envelope: SMTPConnection.Envelope,
  server: MailServer,
): Promise<Handover> {
  const { url, timeout } = server.settings;
  const host = url.hostname.replace(/^\[|\]$/g, '');
  const port = Number(url.port) || (url.protocol === 'smtps:' ? PORTS.overTls : PORTS.submission);
  const socket = connect({ host, port, lookup: guardedLookup(false), noDelay: true }).on('error', () => undefined);
  const connection = new SMTPConnection(optionsFor(server, host, socket));
  let hasLeft = false;
  function* pieces(): Generator<Buffer> {
    for (let start = 0; start < message.length; start += PIECE_BYTES)
      yield message.subarray(start, start + PIECE_BYTES);
    hasLeft = true;
  }
  let timer: NodeJS.Timeout | undefined;
  const interruption = new Promise<never>((_, reject) => {
    timer = setTimeout(reject, timeout, Object.assign(new Error('It did not answer in time.'), { code: 'ETIMEDOUT' }));
    connection.on('error', reject);
  });
  const talk = async (): Promise<string> => {
    await once(socket, 'connect');
    await new Promise<void>((resolve, reject) => connection.connect((error) => (error ? reject(error) : resolve())));
    if (url.username !== '') await logIn(connection, url);
    return new Promise((resolve, reject) =>
      connection.send({ ...envelope, size: message.length }, Readable.from(pieces()), (error, sent) =>
        error ? reject(error) : resolve(sent.response),
      ),
    );
  };
  try {
    const answer = await Promise.race([talk(), interruption]);
    connection.quit();
    socket.setTimeout(timeout, () => socket.destroy()).unref();
    return { outcome: 'accepted', message: answer };
  } catch (error) {
    connection.close();
    socket.destroy();
    return failureOf(error, hasLeft);
  } finally {
    clearTimeout(timer);
  }
}

function optionsFor({ settings, secureContext }: MailServer, host: string, socket: Socket): SMTPConnection.Options {
  const { url, tls, timeout } = settings;
  // Whoever sits between could strike STARTTLS from the server's offer, and then read the password.
  const { starttls = url.username !== '' || tls ? 'required' : 'offered' } = settings;
  const secure = url.protocol === 'smtps:';
  return {
    host,
    connection: socket,
    secure,
    requireTLS: !secure && starttls === 'required',
    ignoreTLS: starttls === 'never',
    tls: { secureContext },
    connectionTimeout: timeout,
    greetingTimeout: timeout,
    socketTimeout: timeout,
  };
}

function logIn(connection: SMTPConnection, { username, password }: URL): Promise<void> {
  const login = { user: percentDecodeText(username), pass: percentDecodeText(password) };
  return new Promise((resolve, reject) => connection.login(login, (error) => (error ? reject(error) : resolve())));
}

const replySchema = z.object({ responseCode: z.number(), response: z.string(), code: z.string().optional() });

// RFC 5321, 4.2.1: a 4xx reply may pass, and a 5xx reply will not.
function failureOf(error: unknown, hasLeft: boolean): Handover {
  const reply = replySchema.safeParse(error).data;
  if (reply && reply.responseCode >= 400 && reply.code !== 'ETLS')
    return {
      outcome: reply.responseCode >= 500 ? 'rejected' : 'deferred',
      reason: `SMTP ${reply.responseCode}`,
      message: reply.response,
    };
  const code = systemCode(error);
  // The server has named a size that the mail is over.
  if (code === 'EMESSAGE' && !hasLeft)
    return { outcome: 'rejected', reason: 'mail too large', message: messageOf(error) };
  const reason = error instanceof AddressRefusedError ? error.message : code;
  return { outcome: hasLeft ? 'unknown' : 'unsent', reason, message: messageOf(error) };
}
