import { randomUUID } from 'node:crypto';
import { mimeParts, readPart } from '#shared/base/http/mime-parts.ts';
import { badParameter } from '#shared/base/result/errors.ts';
import { baseUrl } from '../target/match.ts';
import { isSuccess, type OutboundRequest, type Reply } from '../target/request.ts';
import type { Target } from '../target/target.ts';
import { logonHeaders, logonOf, withLogonOf } from './sap-logon.ts';

/** The requests as one change set, which the service applies wholly or not at all. */
export function changeSet(target: Target, requests: readonly OutboundRequest[]): OutboundRequest {
  const base = baseUrl(target);
  const [first] = requests;
  if (new Set(requests.map(logonOf)).size > 1)
    throw badParameter('The rows of one batch must have the same sap-client and sap-language.');
  // Random, so that no value can hold a boundary.
  const [batch, changes] = [`batch_${randomUUID()}`, `changeset_${randomUUID()}`];
  const parts = requests.flatMap(({ method, url, headers, body = Buffer.alloc(0) }, index) => [
    `--${changes}`,
    'Content-Type: application/http',
    'Content-Transfer-Encoding: binary',
    `Content-ID: ${index + 1}`,
    '',
    `${method.toUpperCase()} ${url.href.slice(base.href.length)} HTTP/1.1`,
    ...Object.entries({ ...headers, 'content-length': body.length }).map((header) => header.join(': ')),
    '',
    body,
  ]);
  const lines = [`--${batch}`, `Content-Type: multipart/mixed; boundary=${changes}`, '', ...parts, `--${changes}--`];
  return {
    target,
    method: 'post',
    url: withLogonOf(first?.url ?? base, new URL('$batch', base)),
    headers: {
      ...logonHeaders(first?.headers ?? {}),
      accept: 'multipart/mixed',
      'content-type': `multipart/mixed; boundary=${batch}`,
    },
    body: Buffer.concat([...lines, '', `--${batch}--`].flatMap((line) => [Buffer.from(line), Buffer.from('\r\n')])),
  };
}

/** The replies inside a batch's, in the order of its requests. None if it is no batch. */
export function repliesIn({ headers, body, url }: Reply): Reply[] {
  const messages = messagesIn(headers['content-type'], body.toString('latin1'));
  // A v4 service may answer a change set in any order (Protocol, 11.7.4).
  if (messages.every(({ id }) => id > 0)) messages.sort((a, b) => a.id - b.id);
  return messages.flatMap(({ message }): Reply[] => {
    const { headers, content } = readPart(message);
    const status = Number(/^HTTP\/\S+ (\d{3})/.exec(message)?.[1]);
    return status ? [{ status, headers, url, body: Buffer.from(content, 'latin1') }] : [];
  });
}

/** A batch is answered with a success even if its change set failed, so the reply inside it decides. */
export function decidingReply(request: OutboundRequest, reply: Reply): Reply {
  if (!request.url.pathname.endsWith('/$batch') || !isSuccess(reply.status)) return reply;
  const replies = repliesIn(reply);
  // With nothing readable inside, it is as unknown as after a gateway's error.
  return replies.length === 0 ? { ...reply, status: 502 } : (replies.find(({ status }) => !isSuccess(status)) ?? reply);
}

function messagesIn(
  contentType: string | undefined,
  text: string,
  depth: number = 0,
): { id: number; message: string }[] {
  if (contentType === undefined || !/^multipart\/mixed\b/i.test(contentType) || depth > 1) return [];
  return mimeParts(contentType, text).flatMap(({ headers: { 'content-type': type, 'content-id': id }, content }) =>
    /^multipart\//i.test(type ?? '') ? messagesIn(type, content, depth + 1) : { id: Number(id), message: content },
  );
}
