import { once } from 'node:events';
import PostalMime from 'postal-mime';
import { SMTPServer } from 'smtp-server';
import { expect, onTestFinished, vi } from 'vitest';

const refusal = (responseCode, message = 'Not so') => Object.assign(new Error(message), { responseCode });

/**
 * A mail server on loopback, whose `mails` are parsed. `login` is [user, password], and the other options are
 * smtp-server's. `onRecipient` and `onMail` may give a reply code to refuse with, and `onMail` also 'drop'.
 */
export async function startMailServer({ login, port = 0, ...options } = {}) {
  const mails = [];
  const logins = [];
  const control = { onRecipient: () => undefined, onMail: () => undefined };
  const server = new SMTPServer({
    authOptional: !login,
    disableReverseLookup: true,
    disabledCommands: options.key ? [] : ['STARTTLS'],
    closeTimeout: 1,
    onAuth({ username, password }, { secure }, done) {
      logins.push({ username, secure });
      if (username === login?.[0] && password === login?.[1]) done(null, { user: username });
      else done(refusal(535, 'Wrong login'));
    },
    onRcptTo({ address }, _session, done) {
      const code = control.onRecipient(address);
      done(code && refusal(code));
    },
    async onData(stream, { envelope, secure, id }, done) {
      const raw = Buffer.concat(await stream.toArray());
      const recipients = envelope.rcptTo.map(({ address }) => address);
      const mail = {
        ...(await PostalMime.parse(raw)),
        raw: raw.toString(),
        recipients,
        sender: envelope.mailFrom.address,
        secure,
      };
      const verdict = await control.onMail(mail);
      if (typeof verdict === 'number') return done(refusal(verdict));
      mails.push(mail);
      if (verdict !== 'drop') return done();
      for (const connection of server.connections) if (connection.id === id) connection._socket.destroy();
    },
    ...options,
  });
  server.on('error', () => undefined);
  await once(server.listen(port, '127.0.0.1'), 'listening');
  const close = () => new Promise((resolve) => server.close(resolve));
  onTestFinished(close);
  /** Waits until there are so many, and gives them. */
  const received = async (count = 1) => {
    await vi.waitFor(() => expect(mails).toHaveLength(count), { timeout: 30_000 });
    return mails;
  };
  const taken = server.server.address().port;
  return Object.assign(control, { port: taken, url: `smtp://127.0.0.1:${taken}`, mails, logins, received, close });
}
