import { createHash, randomBytes } from 'node:crypto';
import { SinkError } from '#shared/base/result/errors.ts';
import type { DocumentLimits, DocumentNode } from '#shared/content/document/document.ts';
import { escapeText } from '#shared/content/document/xml/serialise.ts';
import { SOAP_11, SOAP_12 } from '#shared/content/document/xml/soap.ts';
import { xmlFormat } from '#shared/content/document/xml/xml-format.ts';
import type { TargetSettings } from '../target/schema.ts';

type Credentials = Extract<TargetSettings['auth'], { type: 'wsse' }>;

const OASIS = 'http://docs.oasis-open.org/wss/2004/01/oasis-200401-wss';
const WSSE = `${OASIS}-wssecurity-secext-1.0.xsd`;
const WSU = `${OASIS}-wssecurity-utility-1.0.xsd`;
// The header for the service itself, of which there may be only one. Those with an actor or a role are for others.
const SECURITY = `s:Header/wsse:Security[not(@s:actor[. != ''] | @s:role[. != '' and . != '${SOAP_12}/role/ultimateReceiver'])]`;
const TIMESTAMP_LIFETIME = 300_000;
// The document is our own, and was held to the limits when it was built.
const NO_LIMITS: DocumentLimits = { depth: Infinity, nodes: Infinity, field: Infinity };

/** The envelope with a UsernameToken (Username Token Profile 1.1) in its Security header. */
export function withUsernameToken(envelope: Buffer, credentials: Credentials): Buffer {
  const document =
    envelope.toString('latin1', 0, 1) === '<' ? xmlFormat.compile(envelope.toString(), NO_LIMITS)() : undefined;
  for (const soap of [SOAP_11, SOAP_12]) {
    const namespaces = new Map(Object.entries({ s: soap, wsse: WSSE, wsu: WSU }));
    const find = (path: string): DocumentNode[] =>
      document?.top.select({ expression: `/s:Envelope/${path}`, namespaces }) ?? [];
    const [body] = find('s:Body');
    if (document === undefined || body === undefined) continue;
    const append = (path: string, markup: string): void => find(path)[0]?.insert('child', [{ markup, namespaces }]);
    if (find('s:Header').length === 0) body.insert('before', [{ markup: `<s:Header xmlns:s="${soap}"/>`, namespaces }]);
    if (find(SECURITY).length === 0)
      append(
        's:Header',
        `<wsse:Security xmlns:wsse="${WSSE}" xmlns:wsu="${WSU}" xmlns:s="${soap}" s:mustUnderstand="1"/>`,
      );

    // A service takes one of each, and what a template was copied with is stale.
    const now = Date.now();
    for (const stale of find(`${SECURITY}/wsse:UsernameToken`)) stale.remove();
    append(SECURITY, usernameToken(credentials, now));
    if (credentials.timestamp) {
      for (const stale of find(`${SECURITY}/wsu:Timestamp`)) stale.remove();
      // Some services want it first.
      find(`${SECURITY}/*`)[0]?.insert('before', [{ markup: timestamp(now), namespaces }]);
    }
    return Buffer.from(document.serialise());
  }
  throw new SinkError('bad_document', 'The target uses WS-Security, but the document is not a SOAP envelope.');
}

function usernameToken({ username, password, passwordType }: Credentials, now: number): string {
  const nonce = randomBytes(16);
  const created = instant(now);
  const [type, proof] =
    passwordType === 'digest'
      ? ['PasswordDigest', createHash('sha1').update(nonce).update(created).update(password).digest('base64')]
      : ['PasswordText', escapeText(password)];
  return [
    `<wsse:UsernameToken xmlns:wsse="${WSSE}" xmlns:wsu="${WSU}"><wsse:Username>${escapeText(username)}</wsse:Username>`,
    `<wsse:Password Type="${OASIS}-username-token-profile-1.0#${type}">${proof}</wsse:Password>`,
    `<wsse:Nonce EncodingType="${OASIS}-soap-message-security-1.0#Base64Binary">${nonce.toString('base64')}</wsse:Nonce>`,
    `<wsu:Created>${created}</wsu:Created></wsse:UsernameToken>`,
  ].join('');
}

function timestamp(now: number): string {
  return [
    `<wsu:Timestamp xmlns:wsu="${WSU}"><wsu:Created>${instant(now)}</wsu:Created>`,
    `<wsu:Expires>${instant(now + TIMESTAMP_LIFETIME)}</wsu:Expires></wsu:Timestamp>`,
  ].join('');
}

function instant(milliseconds: number): string {
  return new Date(milliseconds).toISOString().replace(/\.\d+/, '');
}
