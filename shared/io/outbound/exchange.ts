import type { ClientRequest } from 'node:http';
import got, { type PlainResponse } from 'got';
import { joinCohort } from '#shared/base/event-loop/cohort.ts';
import { UNCOUNTED_BYTES } from '#shared/base/memory/budget.ts';
import { MAY_HAVE_ARRIVED, SinkError, systemCode, tooLarge } from '#shared/base/result/errors.ts';
import { tracer } from '#shared/base/telemetry/tracing.ts';
import type { OutboundRequest, Reply } from '../target/request.ts';
import { mergeHeaders, TransportError } from '../target/request.ts';
import { AddressRefusedError } from './address-guard.ts';
import type { Connector } from './connector.ts';
import { onConnection } from './connector.ts';
import { empty, untimed, withFewNativeOptions } from './got-patch.ts';
import type { HeldBody } from './held-body.ts';
import { type ReplyCounter, replyCounter } from './reply-counter.ts';

interface Terms {
  readonly connector: Connector;
  /** On the clock of performance.now(). */
  readonly deadline: number;
  readonly responseLimit: number;
  readonly held?: HeldBody;
}

const client = got.extend({
  retry: { limit: 0 },
  followRedirect: false,
  throwHttpErrors: false,
  headers: { 'user-agent': 'formsink' },
  handlers: [(options, next) => next(withFewNativeOptions(options))],
});

/** One request and its reply. got's errors hold URLs and credentials, so none of them leaves this function. */
export async function exchange(request: OutboundRequest, terms: Terms): Promise<Reply> {
  const reply = await (tracer.isOn ? transferInSpan(request, terms) : transfer(request, terms));
  await joinCohort(reply.body);
  return reply;
}

function transferInSpan(request: OutboundRequest, terms: Terms): Promise<Reply> {
  const method = request.method.toUpperCase();
  // The target's own URL, since the rest of the request's may be a visitor's text.
  const { hostname, port, protocol, href } = request.target.settings.url;
  const attributes = {
    'http.request.method': method,
    'server.address': hostname,
    'server.port': Number(port || (protocol === 'https:' ? 443 : 80)),
    'url.full': href,
  };
  const work = async (): Promise<Reply> => {
    const reply = await transfer({ ...request, headers: mergeHeaders(request.headers, tracer.carrier()) }, terms);
    tracer.annotate({
      'http.response.status_code': reply.status,
      'error.type': reply.status >= 400 ? String(reply.status) : undefined,
    });
    return reply;
  };
  return tracer.span(method, work, { kind: 'client', attributes });
}

function transfer(request: OutboundRequest, terms: Terms): Promise<Reply> {
  const { method, url, headers, body } = request;
  return new Promise((resolve, reject) => {
    const { connector, deadline, responseLimit, held } = terms;
    const stream = client(url, {
      isStream: true,
      // got's types know no WebDAV. It handles such a request as a POST, and the connector sends the real method.
      method: method === 'propfind' || method === 'report' ? 'post' : method,
      headers: held ? mergeHeaders(headers, { 'content-length': String(body?.length) }) : headers,
      body: held ? undefined : body,
      request: (to, options) =>
        untimed(connector.request(to, { method: method.toUpperCase(), headers: options.headers })),
    });
    const chunks: Buffer[] = [];
    let received = 0;
    let connected = false;
    let counter: ReplyCounter | undefined;
    let response: PlainResponse | undefined;

    const finish = (error?: SinkError): void => {
      clearTimeout(timer);
      held?.stop();
      if (error !== undefined) stream.destroy();
      const content = Buffer.concat(error === undefined ? chunks.splice(0) : []);
      if (response === undefined || held?.answer === 'refusal') reject(error);
      else resolve({ status: response.statusCode, headers: response.headers, url, body: content, bodyError: error });
    };
    const timer = setTimeout(() => finish(timedOut(connected)), deadline - performance.now());

    stream.once('request', (sent: ClientRequest) => {
      onConnection(sent, () => {
        connected = true;
      });
      held?.lead(
        sent,
        () => stream.end(body),
        () => finish(refusedToWait()),
      );
    });
    stream.once('response', (head: PlainResponse) => {
      response = head;
    });
    stream.on('data', (chunk: Buffer) => {
      received += chunk.length;
      if (received > responseLimit) return finish(tooLarge('The reply is too large', 'response', responseLimit));
      chunks.push(chunk);
      if (received <= UNCOUNTED_BYTES) return;
      const expected = Math.min(Number(response?.headers['content-length'] ?? 0), responseLimit);
      counter ??= replyCounter(request, stream, expected, deadline);
      const refusal = counter(received);
      if (refusal) finish(refusal);
    });
    stream.once('end', () => {
      finish();
      empty(stream, client.defaults.options);
    });
    stream.on('error', (error: Error) => finish(response ? brokenOff(error) : failed(error, connected)));
    if (body === undefined && method !== 'get') stream.end();
  });
}

function timedOut(connected: boolean): TransportError {
  return connected
    ? new TransportError('target_timeout', `The target did not answer in time. ${MAY_HAVE_ARRIVED}`, 'timeout', true)
    : new TransportError('target_unreachable', 'The target could not be reached in time.', 'connect timeout', false);
}

function failed(error: Error, connected: boolean): TransportError {
  if (error.cause instanceof AddressRefusedError) {
    return new TransportError(
      'target_not_allowed',
      "The target's host leads to an address that is not allowed.",
      error.cause.message,
      false,
    );
  }
  const message = connected
    ? `The connection broke before the target answered. ${MAY_HAVE_ARRIVED}`
    : 'The target could not be reached.';
  return new TransportError('target_unreachable', message, systemCode(error), connected);
}

function refusedToWait(): TransportError {
  return new TransportError('target_unreachable', 'The target has refused the head of the request.', 'expect', false);
}

function brokenOff(error: Error): SinkError {
  return new SinkError('target_failed', 'The reply was cut short or damaged.', { reason: systemCode(error) });
}
