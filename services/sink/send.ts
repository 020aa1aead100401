import type { Response } from 'express';
import type { Html } from '#shared/base/text/html.ts';

const LINGER_MILLISECONDS = 5000;

export function sendJson(response: Response, status: number, value: unknown): void {
  send(response, status, 'application/json; charset=utf-8', JSON.stringify(value));
}

export function redirect(response: Response, location: string): void {
  response.setHeader('Location', location);
  send(response, 303, 'text/plain; charset=utf-8', '');
}

/** `origins` may frame the page, and its forms may be redirected to them. */
export function sendPage(response: Response, status: number, page: Html, origins: readonly string[] = []): void {
  const sites = ["'self'", ...origins].join(' ');
  response.setHeader(
    'Content-Security-Policy',
    `default-src 'none'; style-src 'self'; script-src 'self'; connect-src 'self'; img-src 'self' data:; base-uri 'none'; form-action ${sites}; frame-ancestors ${sites}`,
  );
  send(response, status, 'text/html; charset=utf-8', page.markup);
}

export function send(response: Response, status: number, contentType: string, body: string): void {
  const { req: request } = response;
  const hasBody = request.headers['transfer-encoding'] !== undefined || Number(request.headers['content-length']) > 0;
  response.statusCode = status;
  response.setHeader('Content-Type', contentType);
  response.setHeader('Content-Length', Buffer.byteLength(body));
  response.setHeader('Cache-Control', 'no-store');
  response.setHeader('X-Content-Type-Options', 'nosniff');
  if (!hasBody || request.complete || request.destroyed) {
    response.end(body);
    return;
  }
  // Closing on a client that is still sending resets the connection, and the answer is lost (RFC 9112, 9.6).
  // So answer now, and discard what still comes for a while.
  response.setHeader('Connection', 'close');
  response.write(body);
  const timer = setTimeout(() => response.end(), LINGER_MILLISECONDS);
  response.once('close', () => clearTimeout(timer));
  request.once('end', () => response.end()).resume();
}
