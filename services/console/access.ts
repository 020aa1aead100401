import { createHmac } from 'node:crypto';
import { parse, serialize } from 'cookie';
import express, { type Request, type Response, Router } from 'express';
import { RateLimiterMemory } from 'rate-limiter-flexible';
import { SinkError } from '#shared/base/result/errors.ts';
import { sameSecret } from '#shared/base/secret/compare.ts';
import type { Runtime } from '#shared/project/runtime.ts';
import { requireAllowedOrigin } from '../sink/guards/origin.ts';
import { clientOf } from '../sink/guards/rate.ts';
import { redirect, sendJson, sendPage } from '../sink/send.ts';
import { loginPage } from './pages/login.ts';

const COOKIE = 'formsink-console';
const SESSION_SECONDS = 12 * 3600;
const WRONG_TOKENS_A_MINUTE = 20;

/** Lets through a bearer token, or a browser that has signed in with it. */
export function accessControl({ config, keyring }: Runtime): Router {
  const token = config.settings.admin?.token;
  const failures = new RateLimiterMemory({ points: WRONG_TOKENS_A_MINUTE, duration: 60 });
  // It depends on the token, so changing that signs everyone out.
  const session = (expires: string): string =>
    `v1.${expires}.${createHmac('sha256', keyring.keys('console')[0]).update(`${expires} ${token}`).digest('base64url')}`;

  const isToken = async (given: unknown, { ip }: Request): Promise<boolean> => {
    if (((await failures.get(clientOf(ip)))?.consumedPoints ?? 0) >= WRONG_TOKENS_A_MINUTE)
      throw new SinkError('rate_limited', 'Too many wrong tokens. Wait a minute.');
    if (token !== undefined && sameSecret(String(given).trim(), token)) return true;
    await failures.penalty(clientOf(ip));
    return false;
  };
  const hasSession = ({ headers }: Request): boolean => {
    const given = parse(headers.cookie ?? '')[COOKIE] ?? '';
    const expires = given.split('.')[1] ?? '';
    return Number(expires) > Date.now() && sameSecret(given, session(expires));
  };
  const setSession = (response: Response, maxAge: number): void => {
    const value = maxAge > 0 ? session(String(Date.now() + maxAge * 1000)) : '';
    const secure = response.req.headers.origin?.startsWith('https:');
    response.append(
      'Set-Cookie',
      serialize(COOKIE, value, { httpOnly: true, sameSite: 'strict', path: '/', maxAge, secure }),
    );
    redirect(response, '/');
  };

  return Router()
    .use((request, _response, next) => {
      // SameSite is not enough: every port of localhost is one site.
      if (request.method !== 'GET' && request.method !== 'HEAD') requireAllowedOrigin(request, []);
      next();
    })
    .post('/login', express.urlencoded(), async (request, response) => {
      if (await isToken(request.body?.token, request)) setSession(response, SESSION_SECONDS);
      else sendPage(response, 401, loginPage(true));
    })
    .post('/logout', (_request, response) => setSession(response, 0))
    .use(async (request, response, next) => {
      const bearer = /^Bearer +(.*)$/i.exec(request.headers.authorization ?? '')?.[1];
      if (bearer === undefined ? hasSession(request) : await isToken(bearer, request)) return next();
      response.setHeader('WWW-Authenticate', 'Bearer');
      if (request.accepts(['json', 'html']) === 'html') sendPage(response, 401, loginPage(false));
      else sendJson(response, 401, { status: 'error', message: 'Send the admin token as a bearer token.' });
    });
}
