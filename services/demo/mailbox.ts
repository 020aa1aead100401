import express, { type RequestHandler, type Response, Router } from 'express';
import { packageFile } from '#shared/base/settings/package-files.ts';
import { eachSubmission, type KeptSubmission } from '#shared/features/inbox/read.ts';
import type { AddressedMail } from '#shared/io/mail/mail.ts';
import { findPayload } from '#shared/io/store/payloads.ts';
import { listDeliveries } from '#shared/io/store/queue-admin.ts';
import { MAIL_TARGET } from '#shared/io/store/tables.ts';
import type { Runtime } from '#shared/project/runtime.ts';
import { openMail } from '#shared/sending/delivery/queued-mail.ts';
import { type DemoContext, MAILBOX, mailboxPage } from './mailbox-page.ts';

const MOST_SUBMISSIONS = 20;
const PAGE_POLICY = "default-src 'none'; style-src 'self'; img-src data:; frame-src 'self'; frame-ancestors 'none'";
const MAIL_POLICY = "sandbox; default-src 'none'; style-src 'unsafe-inline'; frame-ancestors 'self'";

/** Shows the newest mail, and the inbox. It asks for no token, so it belongs on a loopback listener. */
export function mailbox(runtime: Runtime, context: () => DemoContext): Router {
  return Router()
    .use('/assets', express.static(packageFile('dist/assets/sink')))
    .use('/demo', express.static(packageFile('dist/assets/demo')))
    .use(MAILBOX, requireOwnName)
    .get(MAILBOX, async (_request, response) => {
      const [newest] =
        (await runtime.store.useIfExists((database) => listDeliveries(database, { target: MAIL_TARGET }, 1))) ?? [];
      const mail = newest && (await findMail(newest.id, runtime));
      const page = mailboxPage({
        ...context(),
        sender: runtime.mail?.settings.from.address,
        newest: mail && { id: newest.id, mail },
        submissions: await newestSubmissions(runtime),
      });
      sendMarkup(response, page.markup, PAGE_POLICY);
    })
    .get(`${MAILBOX}/:id`, async (request, response) => {
      const mail = await findMail(request.params.id, runtime);
      if (mail) sendMarkup(response, mail.html, MAIL_POLICY);
      else response.sendStatus(404);
    });
}

// Another site could point its own name at this machine, and then read these pages from its script.
const requireOwnName: RequestHandler = (request, response, next) => {
  if (['127.0.0.1', 'localhost'].includes(request.hostname)) next();
  else response.sendStatus(403);
};

async function findMail(id: string, { store, keyring }: Runtime): Promise<AddressedMail | undefined> {
  const sealed = await store.useIfExists((database) => findPayload(database, id));
  return sealed === undefined ? undefined : openMail(id, sealed, keyring.keys('store'));
}

async function newestSubmissions(runtime: Runtime): Promise<KeptSubmission[]> {
  const submissions: KeptSubmission[] = [];
  for await (const submission of eachSubmission({}, runtime))
    if (submissions.push(submission) === MOST_SUBMISSIONS) break;
  return submissions;
}

function sendMarkup(response: Response, markup: string, policy: string): void {
  response.set({ 'Content-Security-Policy': policy, 'Cache-Control': 'no-store' }).type('html').send(markup);
}
