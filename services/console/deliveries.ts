import express, { type Request, Router } from 'express';
import * as z from 'zod';
import { badParameter, SinkError } from '#shared/base/result/errors.ts';
import type { DeliveryRow } from '#shared/io/store/queue.ts';
import { listDeliveries } from '#shared/io/store/queue-admin.ts';
import { findSubmissionOfPost } from '#shared/io/store/submissions.ts';
import { DELIVERY_STATES } from '#shared/io/store/tables.ts';
import type { Runtime } from '#shared/project/runtime.ts';
import { actOn, allMatching, contentOf, lookUpDelivery } from '#shared/sending/delivery/operator-actions.ts';
import { redirect, sendPage } from '../sink/send.ts';
import { confirmationPage, deliveriesPage } from './pages/deliveries.ts';
import { deliveryPage } from './pages/delivery.ts';

const PAGE_SIZE = 50;

const word = z.string().min(1).optional().catch(undefined);
const count = z.coerce.number().int().nonnegative().optional().catch(undefined);
const filterSchema = z.object({
  state: z.enum(DELIVERY_STATES).optional().catch(undefined),
  target: word,
  form: word,
  before: count,
});
const doneSchema = z.object({
  done: z.enum(['retry', 'discard']),
  count: z.coerce.number(),
  skipped: z.coerce.number(),
});
const actionSchema = filterSchema.extend({
  action: z.enum(['retry', 'discard']),
  id: z.union([z.array(z.string()), z.string().transform((id) => [id])]).default([]),
  scope: z.enum(['selected', 'matching']).default('selected'),
  confirmed: word,
});

export function deliveryRoutes(runtime: Runtime): Router {
  const { store, config, log } = runtime;

  const named = async ({ params }: Request): Promise<DeliveryRow> => {
    const row = await lookUpDelivery(String(params.id), runtime);
    if (row === undefined) throw new SinkError('not_found', 'There is no such delivery.');
    return row;
  };

  const submissionOf = async ({ post }: DeliveryRow): Promise<string | undefined> =>
    post === null ? undefined : (await store.use((database) => findSubmissionOfPost(database, post)))?.id;

  return Router()
    .get('/deliveries', async ({ query }, response) => {
      const filter = filterSchema.parse(query);
      const rows = (await store.useIfExists((database) => listDeliveries(database, filter, PAGE_SIZE + 1))) ?? [];
      const older = rows.length > PAGE_SIZE ? rows[PAGE_SIZE - 1]?.seq : undefined;
      sendPage(
        response,
        200,
        deliveriesPage({
          rows: rows.slice(0, PAGE_SIZE),
          filter,
          older,
          config,
          outcome: doneSchema.safeParse(query).data,
        }),
      );
    })
    .post('/deliveries', express.urlencoded(), async ({ body }, response) => {
      const asked = actionSchema.safeParse(body).data;
      if (asked === undefined || (asked.scope === 'matching' && asked.state === undefined))
        throw badParameter('Choose an action, and deliveries or a state.');
      const { action, id, scope, confirmed, ...filter } = asked;
      const rows =
        scope === 'matching'
          ? await allMatching(filter, runtime)
          : (await Promise.all(id.map((each) => lookUpDelivery(each, runtime)))).filter((row) => row !== undefined);
      const risky = action === 'discard' || rows.some(({ state }) => state === 'uncertain');
      if (risky && confirmed === undefined && rows.length > 0) {
        // What arrives while the operator reads the question is not part of the answer.
        const before = rows.reduce((newest, { seq }) => Math.max(newest, seq), 0) + 1;
        return sendPage(response, 200, confirmationPage(action, rows, { action, scope, id, ...filter, before }));
      }
      const skipped = (
        await actOn(
          rows.sort((a, b) => a.seq - b.seq),
          action,
          runtime,
        )
      ).length;
      log.info({ action, count: rows.length - skipped }, 'deliveries changed in the console');
      const { state = '', target = '', form = '' } = filter;
      redirect(
        response,
        `/deliveries?${new URLSearchParams({ state, target, form, done: action, count: String(rows.length - skipped), skipped: String(skipped) })}`,
      );
    })
    .get('/deliveries/:id', async (request, response) => {
      const row = await named(request);
      sendPage(response, 200, deliveryPage(row, await submissionOf(row)));
    })
    .post('/deliveries/:id', async (request, response) => {
      const row = await named(request);
      log.info({ deliveryId: row.id }, 'payload shown in the console');
      sendPage(response, 200, deliveryPage(row, await submissionOf(row), await contentOf(row, runtime)));
    });
}
