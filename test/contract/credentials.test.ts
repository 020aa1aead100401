import http from 'node:http';
import net from 'node:net';
import { describe, expect, test } from 'vitest';
import { issueCertificates } from '../support/certificates.ts';
import { describeWith } from '../support/programs.ts';
import { expectError, startShop } from '../support/sink.ts';
import { listenOn, startTarget } from '../support/target.ts';

const VISITOR = { authorization: 'Bearer visitor', cookie: 'LtpaToken2=a%20b==; other=1; xLtpaToken2=2' };

test.each([
  [{ auth: { type: 'basic', username: 'svc', password: 'pä:ss' } }, { authorization: 'Basic c3ZjOnDDpDpzcw==' }],
  [{ auth: { type: 'bearer', token: 't0k' } }, { authorization: 'Bearer t0k' }],
  [{ auth: { type: 'apiKey', key: 'k' } }, { 'x-api-key': 'k' }],
  [{ auth: { type: 'apiKey', header: 'Api-Token', key: 'k' } }, { 'api-token': 'k' }],
  [{ headers: { 'X-Tenant': 'a' } }, { 'x-tenant': 'a' }],
  [{ forward: { authorization: true } }, { authorization: 'Bearer visitor' }],
  [{ forward: { cookies: ['LtpaToken2'] } }, { cookie: 'LtpaToken2=a%20b==' }],
])('%j is sent, and closes the target to unsigned posts', async (settings, expected) => {
  expectError(await (await startShop({ target: settings })).post({}), 403, 'signature_required');
  const { sent, target } = await startShop({ target: { ...settings, allowUnsigned: true } });
  await sent({}, { headers: VISITOR });
  const {
    host,
    accept,
    connection,
    'user-agent': _,
    'content-type': type,
    'content-length': length,
    'accept-encoding': encodings,
    ...rest
  } = target.last.headers;
  expect(rest).toEqual(expected);
});

test('a redirect cannot leave its target, not even for another configured one', async () => {
  const other = await startTarget();
  const { post, target } = await startShop({
    config: ({ url }) => ({
      targets: { shop: { url: `${url}/api/` }, inner: { url: `${url}/api/admin/` }, other: { url: other.url } },
    }),
  });
  for (const location of [
    `${other.url}/api/x`,
    '/outside',
    '/api/%2e%2e/outside',
    '/api/..%2foutside',
    '/api/admin/x',
    target.url.replace('//', '//user@'),
    'http://[',
  ]) {
    target.requests.length = 0;
    target.reply = { status: 307, headers: { location } };
    expectError(await post({}), 424, 'target_rejected');
    expectError(await post({ 'ddc.uri.template': `${target.url}/api/x` }), 424, 'target_rejected');
    expect([target.requests.length, other.requests.length]).toEqual([2, 0]);
  }
});

test('a host that is named exactly may resolve to loopback', async () => {
  const { sent, target } = await startShop({ target: ({ url }) => ({ url: url.replace('127.0.0.1', 'localhost') }) });
  await sent({ 'ddc.uri.target': target.url.replace('127.0.0.1', 'LOCALHOST') });
  expect(target.last.headers.host).toMatch(/^localhost:/);
});

describe('a token endpoint', () => {
  const withTokens = async (auth = {}) => {
    const issuer = await startTarget();
    const settings = {
      allowUnsigned: true,
      headers: { 'X-Tenant': 'a' },
      auth: { type: 'oauth2', tokenUrl: `${issuer.url}/token`, clientId: 'a b', clientSecret: 's:&', ...auth },
    };
    return { issuer, ...(await startShop({ target: settings })) };
  };

  test("gets the client's credentials in the header or the body, and none of the target's headers", async () => {
    for (const [clientAuth, authorization, extra] of [
      ['header', `Basic ${btoa('a%20b:s%3A%26')}`, ''],
      ['body', undefined, '&client_id=a+b&client_secret=s%3A%26'],
    ]) {
      const { issuer, sent } = await withTokens({ clientAuth, scope: 'write' });
      issuer.reply = { body: '{"access_token":"t"}' };
      await sent({});
      const { headers, body } = issuer.last;
      expect([headers.authorization, headers['x-tenant'], body]).toEqual([
        authorization,
        undefined,
        `grant_type=client_credentials&scope=write${extra}`,
      ]);
    }
  });

  test('cannot be named by a form, nor redirect elsewhere', async () => {
    const { issuer, post, target } = await withTokens();
    expectError(await post({ 'ddc.uri.target': `${issuer.url}/token` }), 403, 'target_not_allowed');
    issuer.reply = { status: 307, headers: { location: `${target.url}/api/x` } };
    expectError(await post({}), 502, 'target_unreachable', /access token/);
    expect(target.requests).toEqual([]);
  });

  test('is asked again after it failed', async () => {
    const { issuer, post } = await withTokens();
    issuer.reply = { body: '<html>' };
    expect((await post({})).status).toBe(502);
    issuer.reply = { body: '{"access_token":"t","expires_in":"60"}' };
    expect((await post({})).status).toBe(200);
  });
});

async function startProxy() {
  const proxy = { seen: [], refuse: false, url: '' };
  const server = http.createServer((request, response) => {
    proxy.seen.push([request.method, request.url, request.headers['proxy-authorization']]);
    request.pipe(
      http.request(request.url, { method: request.method, headers: request.headers }, (reply) => reply.pipe(response)),
    );
  });
  server.on('connect', (request, client) => {
    proxy.seen.push(['CONNECT', request.url, request.headers['proxy-authorization']]);
    if (proxy.refuse) return client.end('HTTP/1.1 403 Forbidden\r\n\r\n');
    const upstream = net.connect(Number(request.url.split(':')[1]), '127.0.0.1', () =>
      client.write('HTTP/1.1 200 OK\r\n\r\n'),
    );
    client
      .on('error', () => {})
      .pipe(upstream.on('error', () => {}))
      .pipe(client);
  });
  proxy.url = `http://user:pw@127.0.0.1:${await listenOn(server)}`;
  return proxy;
}

test('an http call goes through the proxy, and its path cannot pass for a host', async () => {
  const proxy = await startProxy();
  const { sent, target } = await startShop({ target: ({ url }) => ({ url, proxy: proxy.url }) });
  const url = `${target.url}//localhost/x`;
  expect(await sent({ 'ddc.uri.target': url })).toContain('<order');
  expect(proxy.seen).toEqual([['POST', url, `Basic ${btoa('user:pw')}`]]);
});

describeWith('openssl', 'TLS', (openssl) => {
  const mutual = (certificates, target) =>
    startShop({
      tls: { ...certificates.server, ca: certificates.ca, requestCert: true },
      files: { 'ca.pem': certificates.ca, 'client.pem': certificates.client.cert },
      target: { allowUnsigned: true, ...target },
    });

  test('a client certificate and a private CA work, from files or text', async () => {
    const certificates = issueCertificates(openssl);
    const { post, target } = await mutual(certificates, {
      tls: { ca: 'ca.pem', cert: 'client.pem', key: certificates.client.key },
    });
    target.reply = ({ socket }) => ({ headers: { 'x-client': socket.getPeerCertificate().subject.CN } });
    expect((await post({ 'ddc.resultheaders': 'x-client' })).json.resultHeaderData).toEqual({ 'x-client': 'client' });
  });

  test('nothing is sent to an untrusted server, or taken without a client certificate', async () => {
    const certificates = issueCertificates(openssl);
    for (const tls of [certificates.client, { ca: 'ca.pem' }]) {
      const { post, target } = await mutual(certificates, { tls });
      expectError(await post({}), 502, 'target_unreachable');
      expect(target.requests).toEqual([]);
    }
  });

  test('a client certificate closes the target to unsigned posts', async () => {
    const certificates = issueCertificates(openssl);
    expectError(
      await (await mutual(certificates, { tls: certificates.client, allowUnsigned: undefined })).post({}),
      403,
      'signature_required',
    );
  });

  test.each([
    [undefined, 3],
    ['1m', 1],
  ])('with keepAlive %s, three writes open %i tunnels', async (keepAlive, tunnels) => {
    const certificates = issueCertificates(openssl);
    const proxy = await startProxy();
    const tls = { ca: 'ca.pem', ...certificates.client };
    const { post } = await mutual(certificates, { proxy: proxy.url, tls, keepAlive });
    for (let count = 0; count < 3; count += 1) expect((await post({})).status).toBe(200);
    expect(proxy.seen).toHaveLength(tunnels);
  });

  test("mutual TLS goes through the proxy's tunnel, whose refusal is not the target's", async () => {
    const certificates = issueCertificates(openssl);
    const proxy = await startProxy();
    const { post, target } = await mutual(certificates, {
      proxy: proxy.url,
      tls: { ca: 'ca.pem', ...certificates.client },
    });
    expect((await post({})).status).toBe(200);
    expect(proxy.seen).toEqual([['CONNECT', new URL(target.url).host, `Basic ${btoa('user:pw')}`]]);
    proxy.refuse = true;
    expectError(await post({}), 502, 'target_unreachable', /could not be reached/);
  });
});
