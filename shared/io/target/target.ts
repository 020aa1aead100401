import { badParameter, SinkError } from '#shared/base/result/errors.ts';
import type { Report } from '#shared/base/settings/report.ts';
import { unknownName } from '#shared/base/text/wording.ts';
import type { Adapter } from './adapter.ts';
import type { TargetSettings } from './schema.ts';
import { loadTls, type TlsContexts } from './tls.ts';

export interface Target extends TlsContexts {
  readonly name: string;
  readonly settings: TargetSettings;
  readonly wildcard: boolean;
  /** Whether calls carry anything that a visitor could not send alone. */
  readonly hasCredentials: boolean;
  /** Whether calls carry the visitor's own credentials. */
  readonly forwardsVisitor: boolean;
  readonly allowUnsigned: boolean;
  /** Whether something with `access` uses it, and it leaves `allowUnsigned` unsaid. Set once the project is linked. */
  isProtected: boolean;
  readonly adapters: readonly (() => Adapter)[];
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
  const { url, auth, headers, secrets, tls, forward } = settings;
  // An adapter may sign.
  const hasCredentials =
    adapters.length > 0 ||
    auth !== undefined ||
    Object.keys({ ...headers, ...secrets }).length > 0 ||
    tls?.cert !== undefined;
  const forwardsVisitor = forward.authorization || forward.cookies.length > 0;
  return {
    name,
    settings,
    wildcard: url.hostname.startsWith('*.'),
    hasCredentials,
    forwardsVisitor,
    adapters,
    allowUnsigned: settings.allowUnsigned ?? !(hasCredentials || forwardsVisitor),
    isProtected: false,
    ...loadTls(settings, folder, report),
  };
}

export function takesUnsigned({ allowUnsigned, isProtected }: Target): boolean {
  return allowUnsigned && !isProtected;
}

export function requireTarget(name: string, targets: Targets): Target {
  const target = targets.get(name);
  if (target === undefined) throw new SinkError('target_not_allowed', unknownName('target', name, targets.keys()));
  return target;
}

/** For a write that an operator makes in a visitor's place. */
export function requireOwnCredentials({ name, forwardsVisitor }: Target): void {
  if (forwardsVisitor)
    throw badParameter(`The target ${name} takes the visitor's own credentials, which are not kept.`);
}
