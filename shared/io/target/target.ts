import { readFileSync } from 'node:fs';
import { resolve } from 'node:path';
import { createSecureContext, type SecureContext } from 'node:tls';
import { SinkError, systemCode } from '#shared/base/result/errors.ts';
import { describeFileError } from '#shared/base/settings/files.ts';
import type { Report } from '#shared/base/settings/report.ts';
import { unknownName } from '#shared/base/text/wording.ts';
import type { Adapter } from './adapter.ts';
import type { TargetSettings } from './schema.ts';

export interface Target {
  readonly name: string;
  readonly settings: TargetSettings;
  readonly wildcard: boolean;
  /** Whether calls carry anything that a visitor could not send alone. */
  readonly hasCredentials: boolean;
  /** Whether calls carry the visitor's own credentials. */
  readonly forwardsVisitor: boolean;
  readonly allowUnsigned: boolean;
  readonly adapters: readonly (() => Adapter)[];
  readonly secureContext?: SecureContext;
}

/** By name. */
export type Targets = ReadonlyMap<string, Target>;

export function compileTarget(
  name: string,
  settings: TargetSettings,
  folder: string,
  report: Report,
  adapters: Target['adapters'] = [],
): Target {
  const { url, auth, headers, tls, forward } = settings;
  // An adapter may sign.
  const hasCredentials =
    adapters.length > 0 || auth !== undefined || Object.keys(headers).length > 0 || tls?.cert !== undefined;
  const forwardsVisitor = forward.authorization || forward.cookies.length > 0;
  return {
    name,
    settings,
    wildcard: url.hostname.startsWith('*.'),
    hasCredentials,
    forwardsVisitor,
    adapters,
    allowUnsigned: settings.allowUnsigned ?? !(hasCredentials || forwardsVisitor),
    secureContext: tls && loadTls(tls, folder, report),
  };
}

function loadTls(tls: NonNullable<TargetSettings['tls']>, folder: string, report: Report): SecureContext | undefined {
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
    return createSecureContext({ ca: pem('ca'), cert: pem('cert'), key: pem('key'), passphrase: tls.passphrase });
  } catch (error) {
    report(['tls'], `The certificate, key and passphrase do not go together (${systemCode(error)}).`);
    return undefined;
  }
}

/** HTTP never lets a weak ETag match in If-Match, but OData's are all weak, and its services do. */
export function isUsableEtag(etag: string | undefined, { settings }: Target): etag is string {
  return etag !== undefined && (settings.odata || !etag.startsWith('W/'));
}

export function requireTarget(name: string, targets: Targets): Target {
  const target = targets.get(name);
  if (target === undefined) throw new SinkError('target_not_allowed', unknownName('target', name, targets.keys()));
  return target;
}
