import { readFileSync } from 'node:fs';
import { resolve } from 'node:path';
import { createSecureContext, rootCertificates, type SecureContext } from 'node:tls';
import { systemCode } from '#shared/base/result/errors.ts';
import { describeFileError } from '#shared/base/settings/files.ts';
import type { Report } from '#shared/base/settings/report.ts';
import type { TargetSettings } from './schema.ts';

export interface TlsContexts {
  readonly secureContext?: SecureContext;
  /** For its OAuth2 token URL. */
  readonly issuerContext?: SecureContext;
}

export function loadTls(
  { tls, url, auth }: Pick<TargetSettings, 'tls' | 'url' | 'auth'>,
  folder: string,
  report: Report,
): TlsContexts {
  if (tls === undefined) return {};
  const pem = (key: 'ca' | 'cert' | 'key'): string | undefined => {
    const value = tls[key];
    if (value === undefined || value.includes('-----BEGIN ')) return value;
    try {
      const text = readFileSync(resolve(folder, value), 'utf8');
      if (text.includes('-----BEGIN ')) return text;
      report(['tls', key], 'The file is not in PEM format.');
    } catch (error) {
      report(['tls', key], `The file ${describeFileError(error)}.`);
    }
    return undefined;
  };
  try {
    const ca = pem('ca');
    const client = { cert: pem('cert'), key: pem('key'), passphrase: tls.passphrase };
    const secureContext = createSecureContext({ ...client, ca });
    // `ca` replaces the usual roots, but an issuer elsewhere may be another party (RFC 6749, 1.1).
    if (ca === undefined || auth?.type !== 'oauth2' || auth.tokenUrl.origin === url.origin)
      return { secureContext, issuerContext: secureContext };
    return { secureContext, issuerContext: createSecureContext({ ...client, ca: [ca, ...usualRoots()] }) };
  } catch (error) {
    report(['tls'], `The certificate, key and passphrase do not go together (${systemCode(error)}).`);
    return {};
  }
}

function usualRoots(): readonly string[] {
  const extra = process.env.NODE_EXTRA_CA_CERTS;
  try {
    return extra ? [...rootCertificates, readFileSync(extra, 'utf8')] : rootCertificates;
  } catch {
    // Node has warned of that file already, and goes on without it too.
    return rootCertificates;
  }
}
