import { pipeline } from 'node:stream/promises';
import type { Response } from 'express';
import { systemCode } from '#shared/base/result/errors.ts';

interface Download {
  readonly filename: string;
  readonly contentType: string;
  readonly size?: number;
}

/**
 * Sends what a browser saves and never shows. It gives whether all of it was taken. A failure before the first chunk
 * can still be answered with an error; a later one breaks the connection.
 */
export async function sendDownload(
  response: Response,
  { filename, contentType, size }: Download,
  chunks: AsyncGenerator<string | Buffer>,
): Promise<boolean> {
  const first = await chunks.next();
  response.writeHead(200, {
    'Content-Type': contentType,
    'Content-Disposition': disposition(filename),
    'Content-Security-Policy': "default-src 'none'; sandbox",
    'X-Content-Type-Options': 'nosniff',
    'Cache-Control': 'no-store',
    ...(size !== undefined && { 'Content-Length': size }),
  });
  if (!first.done) response.write(first.value);
  try {
    await pipeline(chunks, response);
    return true;
  } catch (error) {
    if (/^ERR_STREAM_/.test(systemCode(error))) return false;
    throw error;
  }
}

/** RFC 6266. The name loses what would make it a path, or disguise its extension. */
function disposition(filename: string): string {
  const name =
    Array.from(filename.replace(/[\p{Cc}\p{Cs}\p{Bidi_Control}/\\]/gu, '_'))
      .slice(-200)
      .join('') || 'file';
  const encoded = encodeURIComponent(name).replace(/['()*]/g, (sign) => `%${sign.charCodeAt(0).toString(16)}`);
  return `attachment; filename="${name.replace(/[^ -~]|["%]/gu, '_')}"; filename*=UTF-8''${encoded}`;
}
