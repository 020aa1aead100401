import type { RequestHandler } from 'express';
import * as z from 'zod';
import { badParameter } from '#shared/base/result/errors.ts';
import type { Config } from '#shared/project/config.ts';
import { signFields } from '#shared/project/sign-fields.ts';
import { sendJson } from '../sink/send.ts';

const requestSchema = z.strictObject({
  fields: z.union([
    z.array(z.tuple([z.string(), z.string()])),
    z.record(z.string(), z.union([z.string(), z.array(z.string())])),
  ]),
  pin: z.array(z.string()).optional(),
  expiresIn: z.string().optional(),
});

export function signRoute(config: Config): RequestHandler {
  return (request, response) => {
    const { data, error } = requestSchema.safeParse(request.body);
    if (error) throw badParameter(`Send JSON with fields, and optionally pin and expiresIn. ${z.prettifyError(error)}`);
    sendJson(response, 200, { signature: signFields(config, data.fields, data) });
  };
}
