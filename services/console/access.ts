import type { RequestHandler } from 'express';
import { sameSecret } from '../../shared/secret/compare.ts';
import { sendJson } from '../sink/send.ts';

export function requireToken(token: string): RequestHandler {
  return (request, response, next) => {
    if (sameSecret(/^Bearer +(.*)$/i.exec(request.headers.authorization ?? '')?.[1] ?? '', token)) return next();
    response.setHeader('WWW-Authenticate', 'Bearer');
    sendJson(response, 401, { status: 'error', message: 'Send the admin token as a bearer token.' });
  };
}
