import { randomUUID } from 'node:crypto';
import { baseUrl } from '../target/match.ts';
import { isSuccess, type OutboundRequest, type Reply } from '../target/request.ts';
import type { Target } from '../target/target.ts';

/** The requests as one change set, which the service applies wholly or not at all. */
export function changeSet(target: Target, requests: readonly OutboundRequest[]): OutboundRequest {
  const base = baseUrl(target);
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
    url: new URL('$batch', base),
    headers: { accept: 'multipart/mixed', 'content-type': `multipart/mixed; boundary=${batch}` },
    body: Buffer.concat([...lines, '', `--${batch}--`].flatMap((line) => [Buffer.from(line), Buffer.from('\r\n')])),
  };
}

/** The replies inside a batch's, in order. None if it is no batch. */
export function repliesIn({ headers, body, url }: Reply): Reply[] {
  // Latin-1 keeps each byte as it is.
  return partsOf(headers['content-type'], body.toString('latin1')).flatMap((message): Reply[] => {
    const { headers, content, firstLine } = readMessage(message);
    const status = Number(/^HTTP\/\S+ (\d{3})/.exec(firstLine)?.[1]);
    return status ? [{ status, headers, url, body: Buffer.from(content, 'latin1') }] : [];
  });
}

/** A batch is answered 202 even if its change set failed, so the reply inside it decides. */
export function decidingReply(request: OutboundRequest, reply: Reply): Reply {
  if (!request.url.pathname.endsWith('/$batch') || !isSuccess(reply.status)) return reply;
  const replies = repliesIn(reply);
  // With nothing readable inside, it is as unknown as after a gateway's error.
  return replies.length === 0 ? { ...reply, status: 502 } : (replies.find(({ status }) => !isSuccess(status)) ?? reply);
}

function partsOf(contentType: string | undefined, text: string, depth: number = 0): string[] {
  const boundary = /^multipart\/mixed\b.*?boundary="?([^";]+)/i.exec(contentType ?? '')?.[1];
  if (boundary === undefined || depth > 1) return [];
  return `\n${text}`
    .split(`\n--${boundary}`)
    .slice(1, -1)
    .flatMap((part) => {
      const { headers, content } = readMessage(part.replace(/\r$/, ''));
      const type = headers['content-type'];
      return /^multipart\//i.test(type ?? '') ? partsOf(type, content, depth + 1) : content;
    });
}

function readMessage(text: string): { firstLine: string; headers: Record<string, string>; content: string } {
  const [head = '', content = ''] = text.split(/\r?\n\r?\n(.*)/s);
  const [firstLine = '', ...lines] = head.split(/\r?\n/);
  const headers = lines
    .map((line) => line.split(/:(.*)/s))
    .map(([name = '', value = '']) => [name.toLowerCase(), value.trim()]);
  return { firstLine, headers: Object.fromEntries(headers), content };
}
