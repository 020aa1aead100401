import type { KeyPath } from '#shared/base/settings/report.ts';
import type { SettleRules } from '#shared/content/reply/settle-rules.ts';
import { requireOwnTarget } from '#shared/io/target/match.ts';
import type { Target, Targets } from '#shared/io/target/target.ts';
import { expandUrl, referencesOfUrl, type UrlTemplate, unfitReferences } from '#shared/io/target/url-template.ts';
import type { SettlingRead } from '#shared/sending/submission/submission.ts';
import type { References } from '../form/references.ts';
import type { Scope } from '../form/scope.ts';

/** A form's `settle`, compiled. */
export interface Settle extends UrlTemplate {
  readonly rules: SettleRules;
}

export function checkSettle(at: KeyPath, settle: Settle, target: Target | undefined, { report }: References): void {
  if (target?.settings.methods.includes('get') === false) report(at, 'The target does not allow get.');
  if (referencesOfUrl(settle).length === 0)
    report(at, 'This read is the same for every post. Put a value that only one post has into its path or query.');
}

/** Undefined if a value is missing. Without it the read would ask about other posts too, and find one of those. */
export function settlingReadIn(
  scope: Scope,
  settle: Settle,
  target: Target,
  targets: Targets,
): SettlingRead | undefined {
  if (referencesOfUrl(settle).some((name) => scope.textOf(name) === '')) return undefined;
  if (unfitReferences(settle, scope.textOf).length > 0) return undefined;
  const url = expandUrl(target.settings, settle, scope.textOf);
  requireOwnTarget(target, url, 'get', targets);
  return { url, rules: settle.rules };
}
