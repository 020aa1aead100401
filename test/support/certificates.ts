import { execFileSync } from 'node:child_process';
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { writeFolder } from './project.ts';

/** A new CA, with a server certificate for loopback and a client certificate, as PEM text. */
export function issueCertificates(openssl) {
  const cwd = writeFolder();
  const issue = (name, ...more) => {
    const key = ['-newkey', 'ec', '-pkeyopt', 'ec_paramgen_curve:P-256', '-nodes', '-keyout', `${name}.key`];
    execFileSync(
      openssl,
      ['req', '-x509', ...key, '-days', '1', '-subj', `/CN=${name}`, '-out', `${name}.pem`, ...more],
      { cwd, stdio: 'pipe' },
    );
    return {
      cert: readFileSync(join(cwd, `${name}.pem`), 'utf8'),
      key: readFileSync(join(cwd, `${name}.key`), 'utf8'),
    };
  };
  const ca = issue('ca').cert;
  const signed = ['-CA', 'ca.pem', '-CAkey', 'ca.key', '-addext', 'basicConstraints=CA:false'];
  return {
    ca,
    server: issue('server', ...signed, '-addext', 'subjectAltName=IP:127.0.0.1,DNS:localhost'),
    client: issue('client', ...signed),
  };
}
