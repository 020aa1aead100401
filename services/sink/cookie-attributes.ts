import type { SerializeOptions } from 'cookie';
import type { Request } from 'express';
import type { Settings } from '#shared/project/schema.ts';

export function cookieAttributes(cookie: Settings['cookie'], request: Request): SerializeOptions {
  const { name, sameSite, partitioned, domain } = cookie;
  const secure =
    sameSite === 'none' || partitioned || /^__(Host|Secure)-/.test(name) || (cookie.secure ?? request.secure);
  return { httpOnly: true, path: '/', sameSite, secure, partitioned, domain };
}
