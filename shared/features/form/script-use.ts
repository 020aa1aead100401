import * as z from 'zod';
import { section } from '#shared/base/settings/schema-issues.ts';

/** A script's name, with parameters that are references. */
export const scriptUse = z.union([
  z
    .string()
    .transform((script): { script: string; parameters: Record<string, string> } => ({ script, parameters: {} })),
  section({ script: z.string(), parameters: z.record(z.string(), z.string()).prefault({}) }),
]);

export type ScriptUse = z.output<typeof scriptUse>;
