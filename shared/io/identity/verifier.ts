import { parse as parseCookies } from 'cookie';
import { createRemoteJWKSet, customFetch, errors, type JWTVerifyGetKey, jwtVerify } from 'jose';
import { overloaded, SinkError, systemCode } from '#shared/base/result/errors.ts';
import type { Sender, VisitorCredentials } from '../target/request.ts';
import type { Identity } from './schema.ts';
import { claimOf, type User } from './user.ts';

const CLOCK_TOLERANCE_SECONDS = 30;

/** Checks visitors' tokens. jose keeps the keys for ten minutes, and fetches again when it meets a new key id. */
export class Verifier {
  readonly #identity: Identity;
  readonly #keys: JWTVerifyGetKey;

  constructor(identity: Identity, sender: Sender) {
    const { target, url } = identity;
    this.#identity = identity;
    this.#keys = createRemoteJWKSet(url, {
      [customFetch]: async () => {
        const { status, body } = await sender.send({ target, method: 'get', url, headers: {} }, {});
        if (status !== 200) throw Object.assign(new Error('No keys.'), { code: `status ${status}` });
        return new Response(body.toString());
      },
    });
  }

  /** Undefined if the visitor has no token. */
  async userOf({ authorization = '', cookie = '' }: VisitorCredentials): Promise<User | undefined> {
    const { issuer, audience, audienceClaim, rolesClaim, cookie: name } = this.#identity.settings;
    const token = /^Bearer +(\S+)$/i.exec(authorization)?.[1] ?? (name && parseCookies(cookie)[name]);
    if (!token) return undefined;
    const options = { issuer, requiredClaims: ['exp', 'sub'], clockTolerance: CLOCK_TOLERANCE_SECONDS };
    try {
      const { payload } = await jwtVerify(token, this.#key, options);
      if (!claimOf(payload, audienceClaim).some((app) => audience.includes(app)))
        throw new errors.JWTClaimValidationFailed('The token is for another app.', payload, audienceClaim);
      const roles = claimOf(payload, rolesClaim);
      // OAuth writes scopes as one text.
      return {
        claims: payload,
        roles: /^(scope|scp)$/.test(rolesClaim) ? roles.flatMap((text) => text.split(' ')) : roles,
      };
    } catch (error) {
      if (error instanceof SinkError) throw error;
      const message = error instanceof errors.JWTExpired ? 'Your sign-in has expired.' : 'Your sign-in is not valid.';
      throw new SinkError('unauthenticated', message, { reason: systemCode(error) });
    }
  }

  // That the keys cannot be had says nothing about the token.
  readonly #key: JWTVerifyGetKey = async (header, token) => {
    try {
      return await this.#keys(header, token);
    } catch (error) {
      const ofToken = [errors.JWKSNoMatchingKey, errors.JWKSMultipleMatchingKeys, errors.JOSENotSupported];
      if (ofToken.some((kind) => error instanceof kind)) throw error;
      throw overloaded('Sign-ins cannot be checked right now.', `jwks: ${systemCode(error)}`);
    }
  };
}
