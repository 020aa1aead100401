import * as z from 'zod';
import type { Report } from '#shared/base/settings/report.ts';
import type { DocumentFormat, Selector } from '../document/document.ts';
import { Selections } from '../selection/selections.ts';

/** As they wait in the queue. `after` is in milliseconds. */
export const storedSettleSchema = z.object({
  found: z.string().optional(),
  namespaces: z.record(z.string(), z.string()),
  after: z.number(),
});

type SettleSettings = z.output<typeof storedSettleSchema>;

/** How to read the answer to the question whether a write has arrived. */
export interface SettleRules {
  readonly settings: SettleSettings;
  /** Absent if the status alone tells. */
  readonly found?: { readonly selector: Selector; readonly format: DocumentFormat };
}

export function compileSettle(
  { found, namespaces, after }: SettleSettings,
  report: Report = () => undefined,
): SettleRules {
  const settings = { found, namespaces, after };
  if (found === undefined) return { settings };
  const selections = new Selections(namespaces, report);
  const selector = selections.add(['found'], found);
  return { settings, found: { selector, format: selections.format() } };
}
