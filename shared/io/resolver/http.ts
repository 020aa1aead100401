import { SinkError } from '#shared/base/result/errors.ts';
import { parseMediaType } from '#shared/base/text/media-type.ts';
import { UNCOMPRESSED } from '../target/etag.ts';
import { baseUrl, findTarget } from '../target/match.ts';
import { isSuccess, type Sender } from '../target/request.ts';
import { type Target, takesUnsigned } from '../target/target.ts';
import type { Access, Resolver, Resource } from './resolver.ts';

export function httpResolver(scheme: string, targets: readonly Target[], outbound: Sender): Resolver {
  return (reference, access) => {
    const url = URL.parse(`${scheme}:${reference}`);
    return read(url, url ? findTarget(targets, url, 'get') : undefined, access, outbound);
  };
}

/** Reads paths below one target. */
export function targetResolver(target: Target, targets: readonly Target[], outbound: Sender): Resolver {
  return (reference, access) => {
    const url = URL.parse(baseUrl(target).href + reference);
    const inside = url !== null && findTarget([target, ...targets], url, 'get') === target;
    return read(url, inside ? target : undefined, access, outbound);
  };
}

async function read(
  url: URL | null,
  target: Target | undefined,
  access: Access,
  outbound: Sender,
): Promise<Resource | undefined> {
  if (url === null || target === undefined)
    throw new SinkError('uri_not_allowed', 'The URL is not inside a target that allows get.');
  if (!access.trusted && !takesUnsigned(target)) {
    throw new SinkError('signature_required', 'Only a signed form may read from this target, and it must pin the URI.');
  }
  const { status, headers, body, bodyError } = await outbound.send(
    { target, method: 'get', url, headers: { ...UNCOMPRESSED, ...(access.accept && { accept: access.accept }) } },
    access.visitor,
  );
  if (status === 404 || status === 410) return undefined;
  if (!isSuccess(status))
    throw new SinkError(status >= 500 ? 'target_failed' : 'target_rejected', `Reading it gave status ${status}.`);
  if (bodyError !== undefined) throw bodyError;
  return {
    bytes: body,
    charset: parseMediaType(headers['content-type']).charset,
    url,
    etag: headers.etag,
    isPersonal: target.forwardsVisitor,
  };
}
