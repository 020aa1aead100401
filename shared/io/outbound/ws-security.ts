import { createHash, randomBytes } from 'node:crypto';
import { SinkError } from '#shared/base/result/errors.ts';
import type { DocumentLimits, DocumentNode } from '#shared/content/document/document.ts';
import { escapeText } from '#shared/content/document/xml/serialise.ts';
import { SOAP_11, SOAP_12 } from '#shared/content/document/xml/soap.ts';
import { xmlFormat } from '#shared/content/document/xml/xml-format.ts';
import type { TargetSettings } from '../target/schema.ts';

type Credentials = Extract<TargetSettings['auth'], { type: 'wsse' }>;

const OASIS = 'http://docs.oasis-open.org/wss/2004/01/oasis-200401-wss';
// The document is our own, and was held to the limits when it was built.
const NO_LIMITS: DocumentLimits = { depth: Infinity, nodes: Infinity, field: Infinity };

/** The envelope with a UsernameToken (Username Token Profile 1.1) in its header. */
export function withUsernameToken(envelope: Buffer, credentials: Credentials): Buffer {
  const document =
    envelope.toString('latin1', 0, 1) === '<' ? xmlFormat.compile(envelope.toString(), NO_LIMITS)() : undefined;
  for (const soap of [SOAP_11, SOAP_12]) {
    const namespaces = new Map([['s', soap]]);
    const find = (name: string): DocumentNode | undefined =>
      document?.top.select({ expression: `/s:Envelope/s:${name}`, namespaces })[0];
    const body = find('Body');
    if (document === undefined || body === undefined) continue;
    if (find('Header') === undefined) body.insert('before', [{ markup: `<s:Header xmlns:s="${soap}"/>`, namespaces }]);
    find('Header')?.insert('child', [{ markup: security(soap, credentials), namespaces }]);
    return Buffer.from(document.serialise());
  }
  throw new SinkError('bad_document', 'The target uses WS-Security, but the document is not a SOAP envelope.');
}

function security(soap: string, { username, password, passwordType }: Credentials): string {
  const nonce = randomBytes(16);
  const created = new Date().toISOString().replace(/\.\d+/, '');
  const [type, proof] =
    passwordType === 'digest'
      ? ['PasswordDigest', createHash('sha1').update(nonce).update(created).update(password).digest('base64')]
      : ['PasswordText', escapeText(password)];
  return [
    `<wsse:Security xmlns:wsse="${OASIS}-wssecurity-secext-1.0.xsd" xmlns:wsu="${OASIS}-wssecurity-utility-1.0.xsd"`,
    ` xmlns:s="${soap}" s:mustUnderstand="1"><wsse:UsernameToken><wsse:Username>${escapeText(username)}</wsse:Username>`,
    `<wsse:Password Type="${OASIS}-username-token-profile-1.0#${type}">${proof}</wsse:Password>`,
    `<wsse:Nonce EncodingType="${OASIS}-soap-message-security-1.0#Base64Binary">${nonce.toString('base64')}</wsse:Nonce>`,
    `<wsu:Created>${created}</wsu:Created></wsse:UsernameToken></wsse:Security>`,
  ].join('');
}
