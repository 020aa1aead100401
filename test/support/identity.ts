import { OAuth2Server } from 'oauth2-mock-server';
import { onTestFinished } from 'vitest';

/** Someone else's token issuer, with the configuration that trusts it. */
export async function startIssuer() {
  const server = new OAuth2Server();
  await server.issuer.keys.generate('ES256');
  await server.start(0, '127.0.0.1');
  onTestFinished(() => server.listening && server.stop());
  const url = `http://127.0.0.1:${server.address().port}`;
  server.issuer.url = url;
  const token = (claims) =>
    server.issuer.buildToken({
      scopesOrTransform: (_header, payload) => Object.assign(payload, { aud: 'formsink', sub: 'u1' }, claims),
    });
  return {
    server,
    url,
    token,
    as: async (claims = {}) => ({ authorization: `Bearer ${await token(claims)}` }),
    identity: { jwks: `${url}/jwks`, issuer: url, audience: 'formsink' },
    target: { url: `${url}/jwks`, methods: ['get'] },
  };
}
