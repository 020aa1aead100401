import type { Report } from '#shared/base/settings/report.ts';

/** Whoever writes `keep: 6m` may well mean months, and would lose each submission after six minutes. */
export function warnOfShortKeep(written: unknown, warn: Report): void {
  const amount = Number(/^\s*([\d.]+)\s*m\s*$/i.exec(String(written))?.[1]);
  if (amount < 60)
    warn(
      ['keep'],
      `m means minutes. For months, write days: ${Math.round(amount * 30)}d. If you do mean minutes, write ${amount}min.`,
    );
}
