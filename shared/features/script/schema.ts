import * as z from 'zod';
import { section } from '#shared/base/settings/schema-issues.ts';
import { duration, size, text, timeout, wholeNumber } from '#shared/base/settings/value-schemas.ts';
import { translatable } from '#shared/content/language/schema.ts';

const MEGABYTE = 1024 ** 2;

export const scriptsSchema = section({
  folder: z.string().describe('Each `<name>.js` below it is a [script](scripts.md).'),
  targets: z.array(z.string()).prefault([]).describe('Those that `api.rest.v1` may call.'),
  config: z.record(z.string(), text).prefault({}).describe('What `api.config.v1` gives. No secrets.'),
  texts: z.record(z.string(), translatable).prefault({}).describe('Text content, by name and language.'),
  registry: z
    .record(
      z.string(),
      section({ ttl: duration.prefault('90d').describe('How long an entry lasts after it was saved.') }).prefault({}),
    )
    .prefault({})
    .describe('The namespaces of `context.registry()`.'),
  limits: section({
    time: timeout.prefault('1s').describe('For computing, in one run.'),
    timeout: timeout.prefault('20s').describe('For a whole run, its calls included.'),
    memory: size
      .refine((bytes) => bytes >= 16 * MEGABYTE && bytes <= 1024 * MEGABYTE, 'Expected 16MB to 1GB.')
      .prefault('32MB')
      .describe('For each thread, the engine included.'),
    calls: wholeNumber(0).prefault(20).describe('Calls to targets, the registry and other scripts, in one run.'),
    threads: wholeNumber(1, 64).prefault(4).describe('Runs at once. Others wait, for up to `timeout`.'),
  }).prefault({}),
});

export type ScriptSettings = z.output<typeof scriptsSchema>;
