import { once } from 'node:events';
import { buffer } from 'node:stream/consumers';
import PostalMime from 'postal-mime';
import { SMTPServer } from 'smtp-server';
import { digestOf } from './files.mjs';
import { isUnwanted, numberOfVisitor } from './project.mjs';

// "Cuts" and "drops" look the same from outside, and only the second has taken the mail.
const FAULTS = ['drops', 'defers recipient', 'cuts', 'defers data', 'hangs'];
const MAILS_PER_FAULT = 8;

const reply = (responseCode) => Object.assign(new Error('Not taken'), { responseCode });

/**
 * A mail server that misbehaves by turns. `offers` is its own record of each mail that it could put a number to, with
 * the `fault` that it met and its `effect`: taken, refused, or none.
 */
export async function startFaultyMailServer() {
  const offers = [];
  let begun = 0;
  let faults = 0;

  const hangUp = (session) => {
    for (const connection of server.connections) if (connection.session === session) connection._socket.destroy();
  };
  const server = new SMTPServer({
    disabledCommands: ['STARTTLS', 'AUTH'],
    disableReverseLookup: true,
    onMailFrom(_sender, session, done) {
      session.fault = ++begun % MAILS_PER_FAULT === 0 ? FAULTS[faults++ % FAULTS.length] : undefined;
      done();
    },
    onRcptTo({ address }, { fault }, done) {
      if (fault === 'defers recipient') return done(reply(450));
      const number = numberOfVisitor(address);
      if (number === undefined || !isUnwanted(number)) return done();
      offers.push({ number, recipient: address, effect: 'refused' });
      done(reply(550));
    },
    async onData(stream, session, done) {
      const { fault, envelope } = session;
      if (fault === 'cuts') return stream.once('data', () => hangUp(session));
      const raw = await buffer(stream).catch(() => undefined);
      if (raw === undefined) return;
      const mail = await parse(raw, envelope.rcptTo[0].address);
      const code = (fault === 'defers data' && 451) || (isUnwanted(mail.number) && 554);
      offers.push({ ...mail, fault, effect: { 451: 'none', 554: 'refused' }[code] ?? 'taken' });
      if (fault === 'drops') hangUp(session);
      else if (fault !== 'hangs') done(code ? reply(code) : null);
    },
  });
  server.on('error', () => undefined);
  // Its own close() is for good, so an outage closes only the listener.
  const listener = server.server;
  const listen = (port) => once(listener.listen(port, '127.0.0.1'), 'listening');
  await listen(0);
  const { port } = listener.address();
  return {
    url: `smtp://127.0.0.1:${port}`,
    offers,
    faults: () => faults,
    start: () => listen(port),
    stop() {
      listener.close();
      for (const { session } of server.connections) hangUp(session);
    },
  };
}

async function parse(raw, recipient) {
  const { messageId, subject = '', text = '', attachments } = await PostalMime.parse(raw);
  return {
    number: numberOfVisitor(recipient) ?? Number(/\d+/.exec(subject)),
    recipient,
    messageId,
    text,
    files: attachments.map(({ filename, content }) => digestOf(filename, Buffer.from(content))),
  };
}
