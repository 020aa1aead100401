import * as z from 'zod';
import { SinkError } from '#shared/base/result/errors.ts';
import { basicAuthorization } from '../target/credentials.ts';
import { isSuccess, type OutboundRequest, type Reply, TransportError } from '../target/request.ts';
import type { TargetSettings } from '../target/schema.ts';
import type { Target } from '../target/target.ts';

type OAuth2Settings = Extract<TargetSettings['auth'], { type: 'oauth2' }>;
type Send = (request: OutboundRequest) => Promise<Reply>;

const EXPIRY_MARGIN_SECONDS = 30;
const grantSchema = z.object({
  access_token: z.string().regex(/^[!-~]+$/),
  expires_in: z.coerce.number().positive().catch(3600),
});

/** The client credentials grant (RFC 6749, 4.4), with one token request at a time. */
export class TokenSource {
  readonly #request: OutboundRequest;
  readonly #send: Send;
  #token: { readonly authorization: string; readonly expires: number } | undefined;
  #pending: Promise<string> | undefined;

  constructor(target: Target, auth: OAuth2Settings, send: Send) {
    this.#request = tokenRequest(target, auth);
    this.#send = send;
  }

  async authorization(): Promise<string> {
    if (this.#token && this.#token.expires > Date.now()) return this.#token.authorization;
    this.#pending ??= this.#fetch().finally(() => {
      this.#pending = undefined;
    });
    return this.#pending;
  }

  /** Forgets a token that was refused, unless another call has replaced it already. */
  forget(authorization: string | undefined): void {
    if (this.#token?.authorization === authorization) this.#token = undefined;
  }

  async #fetch(): Promise<string> {
    const reply = await this.#send(this.#request).catch((error: unknown) => {
      throw error instanceof SinkError ? noToken(error.details.reason ?? error.code) : error;
    });
    const grant = isSuccess(reply.status) ? parseGrant(reply.body) : undefined;
    if (grant === undefined) throw noToken(`status ${reply.status}`);
    const lifetime = Math.max(grant.expires_in / 2, grant.expires_in - EXPIRY_MARGIN_SECONDS);
    this.#token = { authorization: `Bearer ${grant.access_token}`, expires: Date.now() + lifetime * 1000 };
    return this.#token.authorization;
  }
}

// The token endpoint is a target of its own that no form can name. It shares the guard, proxy and client certificate.
function tokenRequest(target: Target, auth: OAuth2Settings): OutboundRequest {
  const { tokenUrl: url, clientId, clientSecret, scope, audience, clientAuth } = auth;
  const inBody = clientAuth === 'body';
  const form = new URLSearchParams({
    grant_type: 'client_credentials',
    ...(scope && { scope }),
    ...(audience && { audience }),
    ...(inBody && { client_id: clientId, client_secret: clientSecret }),
  });
  const forward = { authorization: false, cookies: [] };
  return {
    target: {
      ...target,
      wildcard: false,
      adapters: [],
      secureContext: target.issuerContext,
      settings: { ...target.settings, url, methods: ['post'], headers: {}, auth: undefined, odata: false, forward },
    },
    method: 'post',
    url,
    headers: {
      accept: 'application/json',
      'content-type': 'application/x-www-form-urlencoded',
      // RFC 6749, 2.3.1 has both parts form-encoded first.
      ...(!inBody && {
        authorization: basicAuthorization(encodeURIComponent(clientId), encodeURIComponent(clientSecret)),
      }),
    },
    body: Buffer.from(form.toString()),
  };
}

function parseGrant(body: Buffer): z.output<typeof grantSchema> | undefined {
  try {
    return grantSchema.parse(JSON.parse(body.toString()));
  } catch {
    return undefined;
  }
}

function noToken(reason: string): TransportError {
  return new TransportError(
    'target_unreachable',
    'No access token for the target could be obtained.',
    `token request: ${reason}`,
    false,
  );
}
