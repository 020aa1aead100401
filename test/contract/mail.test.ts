import { randomBytes } from 'node:crypto';
import { readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { parse } from 'parse5';
import PostalMime from 'postal-mime';
import { describe, expect, test } from 'vitest';
import { contentOf } from '../../shared/sending/delivery/operator-actions.ts';
import { json } from '../support/api.ts';
import { issueCertificates } from '../support/certificates.ts';
import { eventually } from '../support/cli.ts';
import { NO_TARGET, startMailing } from '../support/inbox.ts';
import { startMailServer } from '../support/mail.ts';
import { describeWith } from '../support/programs.ts';
import { inTurn } from '../support/queue.ts';
import { expectError } from '../support/sink.ts';
import { describeOnStores } from '../support/stores.ts';

const TO = 'owner@example.org';
const CONTACT = {
  ...NO_TARGET,
  title: 'Contact',
  fields: {
    email: { type: 'email' },
    topic: { multiline: true },
    message: { multiline: true },
    scans: { type: 'file', maxFiles: 3 },
  },
  notify: { to: TO, replyTo: 'email', subject: 'About ${topic}' },
};
const LEAD = {
  fields: { note: {} },
  body: 'json',
  reply: { get: { id: 'id' } },
  notify: { to: TO, subject: 'Lead ${id}' },
};

const nodesOf = (node) => [node, ...(node.childNodes ?? []).flatMap(nodesOf)];
const statesOf = async (queued) => (await queued()).map(({ state }) => state);
const attemptsOf = async (queued) =>
  JSON.parse((await queued())[0].attempts).map(({ outcome, reason }) => `${outcome} ${reason}`);

describe('notify', () => {
  test('mails labels and values in words, as text and HTML', async () => {
    const fields = {
      ...CONTACT.fields,
      size: { label: { en: 'Size', de: 'Größe' }, options: [{ value: 'l', label: 'Large' }] },
      lines: { fields: { sku: { label: 'Article' }, n: { label: 'Count', type: 'number' } } },
    };
    const { sink, smtp } = await startMailing({ ...CONTACT, fields });
    const post = {
      email: 'zoe@bücher.example',
      topic: 'Tee ☕',
      message: 'One\n.\nTwo',
      size: 'l',
      'lines[0].sku': 'X',
      'lines[0].n': '1,5',
    };
    expect((await sink.post(post, { path: '/forms/f?lang=de' })).json).toEqual({
      status: 'success',
      resultAttributeData: {},
      passbackData: {},
      resultHeaderData: {},
    });
    const [mail] = await smtp.received();
    expect(mail).toMatchObject({
      sender: 'forms@example.org',
      recipients: [TO],
      from: { name: 'Forms', address: 'forms@example.org' },
      replyTo: [{ address: 'zoe@xn--bcher-kva.example' }],
      subject: 'About Tee ☕',
      messageId: expect.stringMatching(/^<[\w-]+@example\.org>$/),
    });
    expect(mail.text.trim()).toBe(
      'Email:\n  zoe@bücher.example\n\nTopic:\n  Tee ☕\n\nMessage:\n  One\n  .\n  Two\n\nSize:\n  Large\n\nLines:\n  Article: X\n  Count: 1.5',
    );
    expect(mail.html).toContain('One<br>.<br>Two');
  });

  test("lets no visitor's text become a header, a recipient or markup", async () => {
    const { submit, smtp } = await startMailing(CONTACT);
    await submit({
      topic: 'x',
      scans: { filename: 'a', bytes: Buffer.from('1') },
      email: 'a@example.org',
      message: 'x\ny',
    });
    const markup = '<img src=x onerror=alert(1)><a href="//evil.example">${email}</a>';
    await submit({
      email: "a!#'x@example.org",
      topic: 'x\r\nBcc: victim@example.org\u2028\u202e=?utf-8?q?=0D=0Ahidden?=',
      message: `${markup}\r\n.\r\nRCPT TO:<victim@example.org>`,
      scans: { filename: '=?utf-8?q?a?= <b>.html', contentType: 'text/html', bytes: Buffer.from(markup) },
    });
    const mails = await smtp.received(2);
    const [plain, hostile] = mails.sort((one, other) => one.subject.length - other.subject.length);
    const shape = (mail) => [
      mail.recipients,
      mail.headers.map(({ key }) => key),
      [...new Set(nodesOf(parse(mail.html)).map(({ nodeName }) => nodeName))],
    ];
    expect(shape(hostile)).toEqual(shape(plain));
    expect(hostile.subject).toBe('About x Bcc: victim@example.org = ?utf-8?q?=0D=0Ahidden?=');
    expect(nodesOf(parse(hostile.html)).map(({ value }) => value)).toContain(markup);
    expect(hostile.replyTo).toMatchObject([{ address: "a!#'x@example.org" }]);
    expect(hostile.attachments).toMatchObject([
      { mimeType: 'application/octet-stream', disposition: 'attachment', filename: '_?utf-8?q?a?= <b>.html' },
    ]);
  });

  test.each(['zoë@example.org', '=?utf-8?q?v=40evil.example=3e?=@example.org'])(
    'leaves %s out of Reply-To, and still mails',
    async (email) => {
      const { submit, smtp } = await startMailing(CONTACT);
      await submit({ email });
      expect(await smtp.received()).toMatchObject([{ subject: 'About', text: expect.stringContaining(email) }]);
      expect(smtp.mails[0].replyTo).toBeUndefined();
    },
  );

  const scans = [
    ['Größe.bin', 3000],
    ['big.bin', 9000],
    ['c.txt', 10],
  ].map(([filename, size]) => ({ filename, bytes: randomBytes(size) }));

  test('attaches files up to the limit, and names the rest', async () => {
    const { submit, smtp } = await startMailing({ ...CONTACT, keep: '1d' }, { mail: { attachments: '4KB' } });
    await submit({ scans });
    const [{ attachments, text }] = await smtp.received();
    expect(attachments.map(({ filename, content }) => ({ filename, bytes: Buffer.from(content) }))).toEqual([
      scans[0],
      scans[2],
    ]);
    expect(text).toContain('Not attached: big.bin');
  });

  test('refuses files past the limit where nothing else would have them', async () => {
    const { submit, queued } = await startMailing(CONTACT, { mail: { attachments: '4KB' } });
    expectError(await submit({ scans }), 413, 'too_large', /mail\.attachments/);
    expect(await queued()).toEqual([]);
  });

  test('sends each of several whose condition holds', async () => {
    const notify = [
      { to: TO },
      { to: 'sales@example.org', when: 'topic == "sales"' },
      { to: 'help@example.org', when: 'topic == "help"' },
    ];
    const { submit, smtp, queued } = await startMailing({ ...CONTACT, notify });
    await submit({ topic: 'sales' });
    expect(await queued()).toHaveLength(2);
    expect((await smtp.received(2)).map(({ recipients, subject }) => `${recipients} ${subject}`).sort()).toEqual([
      `${TO} Contact`,
      'sales@example.org Contact',
    ]);
  });

  test("mails after a success with the target's values, and not after a refusal", async () => {
    const { submit, target, smtp, queued } = await startMailing(LEAD);
    target.reply = inTurn({ status: 400 }, json({ id: 'L-7' }));
    await submit({ note: 'a' });
    expect(await queued()).toEqual([]);
    await submit({ note: 'b' });
    expect(await smtp.received()).toMatchObject([{ subject: 'Lead L-7', text: expect.stringContaining('id:\n  L-7') }]);
  });

  test('mails when the write has been queued', async () => {
    const { submit, target, smtp } = await startMailing(LEAD, { target: { delivery: 'queued', retry: ['1h'] } });
    target.reply = { status: 503 };
    expect((await submit({ note: 'a' })).json.status).toBe('queued');
    await smtp.received();
  });

  test('answers 503 when there is no target and the mail cannot be queued', async () => {
    const { submit } = await startMailing(CONTACT, { config: { store: 'sqlite:formsink.yaml/store.db' } });
    expectError(await submit({ topic: 'a' }), 503, 'overloaded');
  });

  test('tells of a success, with a warning, when the store fails after the write', { tags: ['slow'] }, async () => {
    const { submit, sink } = await startMailing(LEAD, { config: { store: 'sqlite:formsink.yaml/store.db' } });
    expect((await submit({ note: 'a' })).json).toMatchObject({
      status: 'success',
      warnings: expect.arrayContaining([expect.stringMatching(/mail/)]),
    });
    expect(sink.log).toContainEqual(
      expect.objectContaining({ level: 50, msg: 'outcome not kept, and no mail queued' }),
    );
  });

  test('writes to a folder in the place of a server', async () => {
    const { submit, folder, queued } = await startMailing(CONTACT, { mail: { url: 'folder:my mail' } });
    await submit({ topic: 'a' });
    await eventually(() => statesOf(queued)).toEqual(['delivered']);
    const files = readdirSync(join(folder, 'my mail'));
    expect(files).toEqual([expect.stringMatching(/\.eml$/)]);
    expect((await PostalMime.parse(readFileSync(join(folder, 'my mail', files[0])))).subject).toBe('About a');
  });
});

describeOnStores('a queued mail', (newStore) => {
  const start = async (form = CONTACT, options = {}) =>
    startMailing(form, { config: { store: await newStore() }, ...options });

  test('is tried again after a 4xx reply or a lost answer, as the same mail', async () => {
    const { submit, smtp, queued } = await start();
    const seen = [];
    const verdict = inTurn(451, 'drop', undefined);
    smtp.onRecipient = inTurn(450, undefined);
    smtp.onMail = ({ messageId, date }) => seen.push(`${messageId} ${date}`) && verdict();
    await submit({ topic: 'a' });
    await eventually(() => statesOf(queued)).toEqual(['delivered']);
    expect(await attemptsOf(queued)).toEqual([
      'deferred SMTP 450',
      'deferred SMTP 451',
      expect.stringMatching(/^unknown/),
      'accepted undefined',
    ]);
    expect(seen).toEqual(Array(3).fill(seen[0]));
  });

  test('waits out an outage', async () => {
    const { submit, smtp, queued } = await start(CONTACT, { mail: { retry: Array(300).fill('100ms') } });
    await smtp.close();
    expect((await submit({ topic: 'a' })).json.status).toBe('success');
    await eventually(() => attemptsOf(queued)).toContain('unsent ECONNREFUSED');
    await (await startMailServer({ port: smtp.port })).received();
  });

  test("fails for the one recipient that gets a 5xx, with the server's words, and logs no address", async () => {
    const { submit, smtp, queued, runtime, sink } = await start({
      ...CONTACT,
      notify: { to: ['gone@example.org', `Owner <${TO}>`] },
    });
    smtp.onRecipient = (address) => (address === TO ? undefined : 550);
    await submit({ topic: 'a' });
    await eventually(async () => (await statesOf(queued)).sort()).toEqual(['delivered', 'failed']);
    expect(smtp.mails).toMatchObject([{ recipients: [TO], to: [{ address: 'gone@example.org' }, { name: 'Owner' }] }]);
    expect(
      await contentOf(
        (await queued()).find(({ state }) => state === 'failed'),
        runtime,
      ),
    ).toMatchObject({
      request: expect.stringMatching(/^The copy for gone@example.org/),
      result: { code: 'target_rejected', message: '550 Not so' },
    });
    await eventually(() => sink.log).toContainEqual(
      expect.objectContaining({ level: 50, target: '@mail', state: 'failed', reason: 'SMTP 550' }),
    );
    expect(JSON.stringify(sink.log)).not.toContain('example.org');
  });

  test('gives up on a server that never greets', async () => {
    const { submit, queued } = await start(CONTACT, {
      server: { onConnect() {} },
      mail: { timeout: '200ms', retry: [] },
    });
    await submit({ topic: 'a' });
    await eventually(() => attemptsOf(queued)).toEqual(['unsent ETIMEDOUT']);
  });

  test('fails at once when it is over the size that the server names', async () => {
    const { submit, queued } = await start(CONTACT, { server: { size: 100 } });
    await submit({ topic: 'a' });
    await eventually(() => attemptsOf(queued)).toEqual(['rejected mail too large']);
  });
});

describeWith('openssl', 'mail over TLS', (openssl) => {
  const LOGIN = ['forms@example.org', 'p/a:s#s wörd'];
  const urlOf = (scheme, { port }, login = LOGIN, host = '127.0.0.1') =>
    `${scheme}://${login.map(encodeURIComponent).join(':')}@${host}:${port}`;
  const tryWith = async (server, mail) => {
    const started = await startMailing(CONTACT, { server, mail: (smtp) => ({ retry: [], ...mail(smtp) }) });
    await started.submit({ topic: 'a' });
    await eventually(() => attemptsOf(started.queued)).toHaveLength(1);
    return { ...started.smtp, attempt: (await attemptsOf(started.queued))[0] };
  };

  test.each([
    ['smtp', '127.0.0.1'],
    ['smtps', '127.0.0.1'],
    ['smtp', 'localhost'],
    ['smtps', 'localhost'],
  ])('%s logs in at %s, under a private CA', async (scheme, host) => {
    const { ca, server } = issueCertificates(openssl);
    const { mails, logins } = await tryWith({ ...server, secure: scheme === 'smtps', login: LOGIN }, (smtp) => ({
      url: urlOf(scheme, smtp, LOGIN, host),
      tls: { ca },
    }));
    expect([mails.map(({ secure }) => secure), logins]).toEqual([[true], [{ username: LOGIN[0], secure: true }]]);
  });

  test.each(['smtp', 'smtps'])(
    '%s sends nothing to a certificate that it does not trust, or that is for another host',
    async (scheme) => {
      const { ca, server, client } = issueCertificates(openssl);
      for (const [certificate, tls] of [[server], [client, { ca }]]) {
        const { attempt, logins } = await tryWith(
          { ...certificate, secure: scheme === 'smtps', login: LOGIN },
          (smtp) => ({ url: urlOf(scheme, smtp), tls }),
        );
        expect([attempt, logins]).toEqual([expect.stringMatching(/^unsent/), []]);
      }
    },
  );

  test('sends no password without TLS, unless it is told to', async () => {
    const server = { login: LOGIN, allowInsecureAuth: true };
    expect(await tryWith(server, (smtp) => ({ url: urlOf('smtp', smtp) }))).toMatchObject({
      attempt: 'unsent ETLS',
      logins: [],
    });
    expect((await tryWith(server, (smtp) => ({ url: urlOf('smtp', smtp), starttls: 'never' }))).mails).toHaveLength(1);
  });

  test('fails on a wrong password', async () => {
    const { ca, server } = issueCertificates(openssl);
    expect(
      (await tryWith({ ...server, login: LOGIN }, (smtp) => ({ url: urlOf('smtp', smtp, ['a', 'b']), tls: { ca } })))
        .attempt,
    ).toBe('rejected SMTP 535');
  });
});
