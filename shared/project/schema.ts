import ipaddr from 'ipaddr.js';
import * as z from 'zod';
import { parseHttpUrl, TOKEN } from '#shared/base/http/syntax.ts';
import { limitsSchema } from '#shared/base/settings/limits.ts';
import { section } from '#shared/base/settings/schema-issues.ts';
import {
  duration,
  flag,
  keyword,
  oneOrMore,
  parseFlag,
  pause,
  plainName,
  scalar,
  timeout,
  wholeNumber,
} from '#shared/base/settings/value-schemas.ts';
import { dataPageSchema } from '#shared/features/data/schema.ts';
import { listSchema } from '#shared/features/list/schema.ts';
import { scriptsSchema } from '#shared/features/script/schema.ts';
import { identitySchema } from '#shared/io/identity/schema.ts';
import { mailSchema } from '#shared/io/mail/schema.ts';
import { databaseSchema, databaseUrl } from '#shared/io/sql/schema.ts';
import { targetSchema } from '#shared/io/target/schema.ts';

const SHORTEST_SECRET = 16;
const PROXY_RANGES = ['loopback', 'linklocal', 'uniquelocal'];

const secret = z
  .string()
  .min(SHORTEST_SECRET, `Expected at least ${SHORTEST_SECRET} characters. Try: openssl rand -base64 32`);

const origin = scalar((text) => {
  const url = parseHttpUrl(text);
  return url && url.href === `${url.origin}/` && !url.hostname.includes('*') ? url.origin : undefined;
}, 'an origin such as https://www.example.org, with no path or wildcard');

const scheme = z
  .string()
  .regex(/^[a-z][a-z0-9+.-]*$/, 'A scheme is made of lower-case letters and digits.')
  .refine((text) => !['template', 'data', 'http', 'https'].includes(text), 'This scheme is built in.');

const resolver = section({
  folder: z.string().optional().describe('Read files below this folder.'),
  target: z.string().optional().describe("Or read over HTTP, below this target's URL."),
}).refine(({ folder, target }) => (folder === undefined) !== (target === undefined), 'Give either folder or target.');

const proxyAddress = z
  .string()
  .refine(
    (text) => PROXY_RANGES.includes(text) || ipaddr.isValid(text) || ipaddr.isValidCIDR(text),
    'Expected an address or a CIDR range.',
  );
const proxyHops = scalar((text) => {
  const count = /^\d+$/.test(text) ? text : parseFlag(text);
  return count === undefined ? undefined : Number(count);
}, 'the number of proxies, or a list of their addresses');

const cookie = section({
  name: z.string().regex(TOKEN, 'Expected a cookie name.').prefault('formsink').describe("The state cookie's name."),
  sameSite: keyword(['lax', 'strict', 'none'])
    .prefault('lax')
    .describe('`none` lets a page on another site read the state; it implies `secure`.'),
  secure: flag.optional().describe('Default: whenever the request came over HTTPS.'),
  partitioned: flag.prefault(false).describe('For browsers that block third-party cookies; it implies `secure`.'),
  domain: z
    .string()
    .regex(/^\.?[a-z0-9]([a-z0-9.-]*[a-z0-9])?$/i, 'Expected a domain.')
    .optional()
    .describe('Default: this host alone.'),
  maxAge: duration.prefault('1d').describe('How long state lasts after its last change.'),
});

export const folderKeys = {
  profiles: z.string().optional().describe('A folder. Every `*.properties` file below it is read.'),
  templates: z.string().optional().describe('A folder, served as `template:<relative path>`.'),
  forms: z.string().optional().describe('A folder. Each `<name>.yaml` in it is served at `/forms/<name>`.'),
};

export const configSchema = section({
  ...folderKeys,
  secret: oneOrMore(secret)
    .optional()
    .describe('Seals state and signs forms. A list rotates it, newest first. Default: generated into `.formsink/`.'),
  origins: z.array(origin).prefault([]).describe('Other sites that may post here, and that redirects may lead to.'),
  trustProxy: z
    .union([proxyHops, z.array(proxyAddress)])
    .optional()
    .describe('The reverse proxies in front: their number, or a list of their addresses.'),
  resolvers: z.record(scheme, resolver).prefault({}),
  targets: z.record(plainName, targetSchema).prefault({}),
  mail: mailSchema.optional(),
  databases: z.record(plainName, databaseSchema).prefault({}),
  identity: identitySchema.optional(),
  scripts: scriptsSchema.optional(),
  lists: z.record(plainName, listSchema).prefault({}),
  data: z.record(plainName, dataPageSchema).prefault({}),
  store: databaseUrl
    .prefault('sqlite:.formsink/store.db')
    .describe('`sqlite:<path>`, or a `postgres://` URL for several replicas.'),
  retention: section({
    delivered: duration.prefault('7d').describe('How long a delivered submission stays in the store.'),
    keys: duration.prefault('24h').describe('How long an idempotency key holds.'),
  }).prefault({}),
  shutdown: section({
    pause: pause.prefault('5s').describe('After SIGTERM: how long it goes on serving while `/readyz` fails.'),
    drain: timeout
      .optional()
      .describe("Then how long requests may take to finish. Default: twice the longest target's timeout, and 5 s."),
  }).prefault({}),
  limits: limitsSchema.prefault({}),
  cookie: cookie.prefault({}),
  admin: section({
    port: wholeNumber(0, 65_535).describe('The port of the admin listener.'),
    host: z.string().prefault('127.0.0.1').describe('The address that it listens on.'),
    token: z
      .string()
      .regex(/^[!-~]{8,}$/, 'Expected at least 8 ASCII characters, with no space.')
      .describe('Its bearer token, which also signs in to the console.'),
  }).optional(),
}).refine(({ store, secret }) => secret !== undefined || store.startsWith('sqlite:'), {
  path: ['store'],
  error: 'Replicas that share PostgreSQL must share a secret too. Set secret.',
});

export type Settings = z.output<typeof configSchema>;
