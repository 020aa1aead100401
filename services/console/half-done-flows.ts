import express, { type Request, Router } from 'express';
import * as z from 'zod';
import { badParameter, SinkError } from '#shared/base/result/errors.ts';
import { FLOW_ACTIONS } from '#shared/features/flow/half-done/actions.ts';
import { entriesOfFlow, findHalfDone, summariseFlow } from '#shared/features/flow/half-done/summary.ts';
import { FINDINGS } from '#shared/features/flow/half-done/words.ts';
import type { HalfDoneRow } from '#shared/io/store/half-done-flows.ts';
import type { Runtime } from '#shared/project/runtime.ts';
import { redirect, sendPage } from '../sink/send.ts';
import { flowConfirmationPage, flowPage, flowsPage } from './pages/flows.ts';

const MOST_LISTED = 200;

const actionName = z.enum(['resume', 'undo', 'discard']);
const actionSchema = z.object({
  action: z.enum([...actionName.options, 'show']),
  uncertain: z.enum(FINDINGS).optional().catch(undefined),
  confirmed: z.string().optional(),
});

export function flowRoutes(runtime: Runtime): Router {
  const named = async ({ params }: Request): Promise<HalfDoneRow> => {
    const [row] = await findHalfDone({ id: String(params.id) }, 1, runtime);
    if (row === undefined) throw new SinkError('not_found', 'This flow is not half done, or someone is at work on it.');
    return row;
  };

  return Router()
    .get('/flows', async ({ query }, response) => {
      const form = z.string().min(1).safeParse(query.form).data;
      const rows = await findHalfDone({ form }, MOST_LISTED + 1, runtime);
      const flows = rows.slice(0, MOST_LISTED).map((row) => summariseFlow(row, runtime));
      sendPage(response, 200, flowsPage(flows, rows.length > MOST_LISTED, actionName.safeParse(query.done).data));
    })
    .get('/flows/:id', async (request, response) =>
      sendPage(response, 200, flowPage(summariseFlow(await named(request), runtime))),
    )
    .post('/flows/:id', express.urlencoded(), async (request, response) => {
      const asked = actionSchema.safeParse(request.body).data;
      if (asked === undefined) throw badParameter('Choose an action.');
      const { action, uncertain, confirmed } = asked;
      const row = await named(request);
      const summary = summariseFlow(row, runtime);
      if (action === 'show') {
        runtime.log.info({ flowId: row.id }, 'payload shown in the console');
        return sendPage(response, 200, flowPage(summary, entriesOfFlow(row, runtime)));
      }
      if (action !== 'resume' && confirmed === undefined)
        return sendPage(response, 200, flowConfirmationPage(summary, action, uncertain));
      runtime.log.info({ flowId: row.id, action, uncertain }, 'flow taken up in the console');
      await FLOW_ACTIONS[action](row, runtime, uncertain);
      redirect(response, `/flows?done=${action}`);
    });
}
