import { describeBody } from '#shared/io/target/describe-request.ts';
import type { OutboundRequest, Reply } from '#shared/io/target/request.ts';
import { censored } from './censor.ts';
import { pickHeaders } from './headers.ts';
/** A reply as text for an author or an operator, without cookies and secrets. */
export function describeReply(reply: Reply, request: OutboundRequest): string {
  const headers = Object.entries(pickHeaders(Object.keys(reply.headers), request.target, reply)).map((header) =>
    header.join(': '),
  );
  const body = reply.bodyError ? `(${reply.bodyError.message})` : describeBody(reply.body);
  return censored([`Status ${reply.status}`, ...headers, ...(body === '' ? [] : ['', body])].join('\n'), request);
}
