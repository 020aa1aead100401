import * as z from 'zod';
import { TOKEN } from '#shared/base/http/syntax.ts';
import { decodeDocument } from '#shared/base/text/charset.ts';
import { parseMediaType } from '#shared/base/text/media-type.ts';
import { UNCOMPRESSED } from '#shared/io/target/etag.ts';
import { requireOwnTarget } from '#shared/io/target/match.ts';
import { isSuccess, type OutboundRequest, type Reply } from '#shared/io/target/request.ts';
import { requireTarget } from '#shared/io/target/target.ts';
import { escapeValue, isSegment } from '#shared/io/target/url-template.ts';
import { admit } from '#shared/sending/admit/admit.ts';
import { pickHeaders } from '#shared/sending/extract/headers.ts';
import { WRITE_METHODS } from '#shared/sending/submission/submission.ts';
import { ApiError, handler, type RunState, scalar } from './handler.ts';

// Credentials, framing, and those with which a server can be told another address or method than the one checked.
const RESERVED_HEADERS =
  /^(authorization|cookie|host|content-(length|encoding)|transfer-encoding|connection|upgrade|expect|te|trailer|forwarded|destination|proxy-.*|x-(forwarded|original|rewrite|http-method|method|real-ip).*)$/;

const restCall = z.tuple([
  z.enum(['get', ...WRITE_METHODS]),
  z.string(),
  z
    .object({
      pathParams: z.array(scalar).default([]),
      queryParams: z.record(z.string(), z.union([scalar, z.array(scalar)])).default({}),
    })
    .nullish(),
  z.record(z.string().regex(TOKEN), scalar.pipe(z.string().regex(/^[\t -~]*$/))).nullish(),
  z.unknown().optional(),
]);

export const rest = handler(restCall, async ([method, name, place, given, content], run) => {
  const { scripts, targets, outbound } = run.needs;
  if (!scripts.settings.targets.includes(name)) throw new ApiError('That target is not under scripts.targets.');
  const target = requireTarget(name, targets);
  const { pathParams = [], queryParams = {} } = place ?? {};
  if (!pathParams.every(isSegment)) throw new ApiError('An entry of pathParams is empty, or would leave the path.');
  const url = new URL(target.settings.url);
  if (pathParams.length > 0) url.pathname = [url.pathname.replace(/\/$/, ''), ...pathParams.map(escapeValue)].join('/');
  url.search = Object.entries(queryParams)
    .flatMap(([key, values]) => [values].flat().map((value) => `${escapeValue(key)}=${escapeValue(value)}`))
    .join('&');
  requireOwnTarget(target, url, method, targets);

  const own = Object.entries(given ?? {}).map(([key, value]) => [key.toLowerCase(), value] as const);
  if (own.some(([key]) => RESERVED_HEADERS.test(key)))
    throw new ApiError('A script cannot set that header. Give credentials to the target.');
  const hasBody = method !== 'get' && content !== undefined && content !== null;
  const type =
    target.settings.contentType ?? (typeof content === 'string' ? 'text/plain; charset=utf-8' : 'application/json');
  const headers = {
    accept: 'application/json, */*;q=0.1',
    ...UNCOMPRESSED,
    ...(hasBody && { 'content-type': type }),
    ...Object.fromEntries(own),
  };
  const body = hasBody ? Buffer.from(typeof content === 'string' ? content : JSON.stringify(content)) : undefined;
  const request: OutboundRequest = { target, method, url, headers, body };

  const reply = method === 'get' ? await outbound.send(request, run.visitor) : await write(request, method, run);
  if (reply?.bodyError) throw new ApiError(`The target answered ${reply.status}, but its reply cannot be read.`);
  const status = reply?.status ?? 200;
  return {
    status,
    ok: isSuccess(status),
    headers: reply ? pickHeaders(Object.keys(reply.headers), target, reply) : {},
    body: reply && bodyOf(reply),
  };
});

/** There is no reply in a preview. */
async function write(
  request: OutboundRequest,
  method: (typeof WRITE_METHODS)[number],
  run: RunState,
): Promise<Reply | undefined> {
  const { target, url } = request;
  const { step, needs } = run;
  if (step === undefined) throw new ApiError('Only a script that is a step of a flow may write to a target.');
  if (target.settings.delivery !== 'sync')
    throw new ApiError('A script cannot wait for a target that queues. Use a send step.');
  const plan = admit({ trusted: true, target, method, url, operations: [], resultHeaders: [], passback: {} }, needs);
  const marked = target.settings.idempotent && { 'idempotency-key': step.keyFor(`${step.callName} ${run.writes}`) };
  const { unanswered } = run;
  run.unanswered = true;
  const {
    result,
    reply,
    error,
    mayHaveActed = false,
  } = await step.dispatcher.send({ ...request, headers: { ...marked, ...request.headers } }, plan, step.callName);
  run.unanswered = unanswered || mayHaveActed;
  if (result.status !== 'error') run.writes += 1;
  if (error) throw error;
  return reply;
}

function bodyOf({ body, headers }: Reply): unknown {
  const { essence, charset } = parseMediaType(headers['content-type']);
  try {
    const text = decodeDocument({ bytes: body, charset });
    // A whole number that a double cannot hold, such as a long id, stays text.
    const exact = (): string =>
      text.replace(/"(?:[^"\\]|\\.)*"|-?\d[\d.eE+-]*/g, (token) =>
        /^-?\d+$/.test(token) && !Number.isSafeInteger(Number(token)) ? `"${token}"` : token,
      );
    return /[/+]json$/.test(essence) && text !== '' ? JSON.parse(/\d{16}/.test(text) ? exact() : text) : text;
  } catch {
    throw new ApiError("The target's reply is not the text or JSON that it says it is.");
  }
}
