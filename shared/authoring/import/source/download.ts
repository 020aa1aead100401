import { SinkError } from '#shared/base/result/errors.ts';
import type { EncodedText } from '#shared/base/text/charset.ts';
import { parseMediaType } from '#shared/base/text/media-type.ts';
import { percentDecodeText } from '#shared/base/text/percent.ts';
import { Outbound } from '#shared/io/outbound/outbound.ts';
import { isSuccess } from '#shared/io/target/request.ts';
import { targetSchema } from '#shared/io/target/schema.ts';
import { compileTarget } from '#shared/io/target/target.ts';

const ACCEPT = 'application/xml, text/xml, application/json, application/yaml, */*;q=0.5';

/** Reads a URL as any target is read, so redirects stay on its origin. It throws the end of a sentence. */
export async function download(
  asked: URL,
  { limit, tooLarge }: { readonly limit: number; readonly tooLarge: string },
): Promise<EncodedText & { url: URL }> {
  const { origin, pathname, search, username, password } = asked;
  const login = { type: 'basic', username: percentDecodeText(username), password: percentDecodeText(password) };
  const settings = targetSchema.safeParse({ url: origin, timeout: '60s', auth: username ? login : undefined }).data;
  if (settings === undefined || origin.includes('*')) throw new Error('is not a URL that can be read.');
  const target = compileTarget('description', settings, '.', () => undefined);
  const outbound = new Outbound([target], limit);
  try {
    const request = {
      target,
      method: 'get',
      url: new URL(origin + pathname + search),
      headers: { accept: ACCEPT },
    } as const;
    const { status, headers, url, body, bodyError } = await outbound.send(request, {});
    if (bodyError) throw bodyError;
    if (!isSuccess(status))
      throw new Error(`cannot be read: the server answers ${status}.${hintFor(status, headers.location)}`);
    // What it refers to on its own server needs the same login.
    return {
      url: Object.assign(new URL(url), { username, password }),
      bytes: body,
      charset: parseMediaType(headers['content-type']).charset,
    };
  } catch (error) {
    if (!(error instanceof SinkError)) throw error;
    const { reason = error.code } = error.details;
    throw new Error(reason === 'limits.response' ? tooLarge : `cannot be read (${reason}).`);
  } finally {
    await outbound.close();
  }
}

function hintFor(status: number, location: string | undefined): string {
  if (status === 401) return ' Give a login as https://name:password@host/…, or save the file and import that.';
  const elsewhere = status < 400 ? URL.parse(location ?? '')?.href : undefined;
  return elsewhere ? ` It has moved to ${elsewhere}` : '';
}
