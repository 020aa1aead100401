import express, { type Request, Router } from 'express';
import * as z from 'zod';
import { badParameter, SinkError } from '#shared/base/result/errors.ts';
import { errorResult } from '#shared/base/result/result.ts';
import { eraseSubmissions } from '#shared/features/inbox/delete.ts';
import { lookUpSubmission, piecesOfFile, type SubmissionDetails } from '#shared/features/inbox/read.ts';
import { requireResendable, resend, resendWarning } from '#shared/features/posting/resend.ts';
import type { Runtime } from '#shared/project/runtime.ts';
import { redirect, sendPage } from '../sink/send.ts';
import { statusOf } from '../sink/status.ts';
import { sendDownload } from './download.ts';
import { deletionPage, notSentPage, RESEND_ENDINGS, resendPage, submissionPage } from './pages/submission.ts';

const resendSchema = z.object({ resends: z.coerce.number().int(), confirmed: z.string().optional() });
const endingSchema = z.enum(RESEND_ENDINGS).optional().catch(undefined);

export function submissionRoutes(runtime: Runtime): Router {
  const { log } = runtime;

  const named = async ({ params }: Request): Promise<SubmissionDetails> => {
    const id = String(params.id);
    const details = /^\w+$/.test(id) ? await lookUpSubmission(id, runtime) : undefined;
    if (details === undefined)
      throw new SinkError('not_found', 'There is no such submission. It may have been deleted.');
    return details;
  };

  return Router()
    .get('/inbox/:id', async (request, response) => {
      const details = await named(request);
      log.info({ submissionId: details.row.id }, 'submission shown');
      sendPage(response, 200, submissionPage(details, endingSchema.parse(request.query.resent)));
    })
    .get('/inbox/:id/files/:number', async (request, response) => {
      const details = await named(request);
      const number = Number(request.params.number);
      const file = details.content?.files[number - 1];
      if (file === undefined) throw new SinkError('not_found', 'There is no such file.');
      log.info({ submissionId: details.row.id, file: number }, 'file of a submission read');
      // The visitor chose its type, so that is not passed on.
      const download = { ...file, contentType: 'application/octet-stream' };
      await sendDownload(response, download, piecesOfFile(details, number - 1, runtime));
    })
    .post('/inbox/:id/resend', express.urlencoded(), async (request, response) => {
      const asked = resendSchema.safeParse(request.body).data;
      if (asked === undefined) throw badParameter('Send resends, as the page of the submission has it.');
      const details = await named(request);
      const { id, resends } = details.row;
      if (asked.resends !== resends) return redirect(response, `/inbox/${id}?resent=already`);
      try {
        requireResendable(details, runtime);
        const warning = resendWarning(details);
        if (warning !== undefined && !asked.confirmed) return sendPage(response, 200, resendPage(details.row, warning));
        const { status, code } = await resend(details, runtime);
        log.info({ submissionId: id, status, code }, 'submission sent again');
        redirect(response, `/inbox/${id}?resent=${status}`);
      } catch (error) {
        if (!(error instanceof SinkError)) throw error;
        if (error.code === 'precondition_failed') return redirect(response, `/inbox/${id}?resent=already`);
        const result = errorResult(error);
        sendPage(response, statusOf(result), notSentPage(details.row, result));
      }
    })
    .post('/inbox/:id/delete', express.urlencoded(), async (request, response) => {
      const { row } = await named(request);
      if (!request.body?.confirmed) return sendPage(response, 200, deletionPage(row));
      const left = await eraseSubmissions([row], runtime);
      log.info({ submissionIds: [row.id], left }, 'submissions deleted');
      redirect(response, `/inbox?deleted=1&left=${left}`);
    });
}
