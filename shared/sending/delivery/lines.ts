import { hash } from 'node:crypto';
import { OWN_LINE, SHARED_LINE } from '#shared/io/store/tables.ts';
import type { OutboundRequest } from '#shared/io/target/request.ts';

/** The line of the writes to one URL of a target. It leaves the target's address out, so that it outlasts a move. */
export function sharedLineOf({ target: { name, settings, wildcard }, url }: OutboundRequest): string {
  const below = url.pathname.slice(settings.url.pathname.replace(/\/$/, '').length) + url.search;
  return SHARED_LINE + hash('sha256', JSON.stringify([name, wildcard ? url.host : '', below]));
}

export function lineOf(id: string, request: OutboundRequest): string {
  return request.target.settings.ordered === false ? OWN_LINE + id : sharedLineOf(request);
}

/** Names a URL as it stands. The first release took this for the line. */
export function addressOf(url: URL): string {
  return hash('sha256', url.origin + url.pathname + url.search);
}
