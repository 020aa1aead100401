import * as z from 'zod';
import { headerName } from '#shared/base/http/header-name.ts';
import { isHeaderText, parseHttpUrl, TOKEN } from '#shared/base/http/syntax.ts';
import { section } from '#shared/base/settings/schema-issues.ts';
import {
  duration,
  flag,
  keyword,
  parseFlag,
  scalar,
  timeout,
  wholeNumber,
} from '#shared/base/settings/value-schemas.ts';
import { forbiddenCharacter } from '#shared/base/text/characters.ts';
import type { ODataVersion } from '#shared/content/document/odata-moment.ts';

const METHODS = ['get', 'post', 'put', 'delete', 'patch', 'propfind', 'report'] as const;
export type Method = (typeof METHODS)[number];

const headerValue = scalar((text) => (text !== '' && isHeaderText(text) ? text : undefined), 'one line of ASCII text');
const filled = z.string().min(1, 'Expected text that is not empty.');

const httpUrl = scalar(parseHttpUrl, 'an http or https URL');
const plainUrl = httpUrl.refine(
  (url) => !url.username && !url.password,
  'Give credentials under auth, not in the URL.',
);

const targetUrl = plainUrl
  .refine((url) => !url.search && !url.hash, 'A target is an origin and a path, with no query.')
  .refine(
    ({ hostname }) => !hostname.includes('*') || /^\*(\.[^*.]+){2,}$/.test(hostname),
    'A wildcard stands first, before a domain: *.example.org.',
  );

const auth = z.discriminatedUnion(
  'type',
  [
    section({
      type: z.literal('basic'),
      username: filled.regex(/^[^:]*$/, 'A user name cannot hold a colon.'),
      password: z.string(),
    }),
    section({
      type: z.literal('wsse'),
      username: filled,
      password: z.string(),
      passwordType: keyword(['text', 'digest']).prefault('text'),
      timestamp: flag.prefault(false).describe('Adds a Timestamp that expires after five minutes.'),
    }),
    section({ type: z.literal('bearer'), token: headerValue }),
    section({
      type: z.literal('apiKey'),
      header: headerName.optional().describe('Default: X-API-Key.'),
      query: filled.optional().describe('A query parameter for the key, in place of a header.'),
      key: headerValue,
    }).refine(({ header, query }) => header === undefined || query === undefined, 'Give header or query, not both.'),
    section({
      type: z.literal('oauth2'),
      tokenUrl: plainUrl.refine(({ hostname }) => !hostname.includes('*'), 'Name one host.'),
      clientId: filled,
      clientSecret: filled,
      scope: filled.optional(),
      audience: filled.optional(),
      clientAuth: keyword(['header', 'body']).prefault('header').describe('Where the client id and secret are sent.'),
    }),
  ],
  { error: ({ code }) => (code === 'invalid_union' ? 'Expected basic, bearer, apiKey, oauth2 or wsse.' : undefined) },
);

const odataVersion = scalar((text): ODataVersion | undefined => {
  if (text.trim() === '2') return 2;
  if (text.trim() === '4') return 4;
  const { data: isOn } = flag.safeParse(text);
  return isOn && 2;
}, '2, 4, true or false');

export const tlsSchema = section({
  ca: filled.optional().describe('A private CA to trust instead of the public ones: a PEM file, or PEM text.'),
  cert: filled.optional().describe('A client certificate: a PEM file, or PEM text.'),
  key: filled.optional().describe('Its private key: a PEM file, or PEM text.'),
  passphrase: filled.optional().describe('For an encrypted key.'),
}).refine(({ cert, key }) => (cert === undefined) === (key === undefined), 'Give cert and key together.');

export const retrySchema = z
  .array(duration)
  .prefault(['5s', '1m', '5m', '30m', '2h', '5h', '10h', '10h'])
  .describe('The waits between attempts at a queued delivery.');

export const targetSchema = section({
  url: targetUrl.describe('The origin, and a path prefix that is matched by whole segments.'),
  methods: z
    .array(keyword(METHODS))
    .prefault(['get', 'post', 'put', 'delete'])
    .describe('The methods allowed; `patch`, and for lists `propfind` and `report`, can be added.'),
  timeout: timeout.prefault('15s').describe('For one call, redirects and the whole reply included.'),
  concurrency: wholeNumber(1).prefault(250).describe('Calls at once. Past it the answer is 503.'),
  keepAlive: z
    .union([timeout, scalar((text) => (parseFlag(text) === false ? false : undefined), 'a time such as 1s, or false')])
    .optional()
    .describe(
      'How writes [share connections](protocol.md#connections): `false` for never, or a time to share them unasked. Default: where that is safe.',
    ),
  contentType: headerValue.optional().describe('Replaces the content type that the document implies.'),
  headers: z.record(headerName, headerValue).prefault({}).describe('Sent with every call.'),
  auth: auth.optional().describe('Credentials: `basic`, `bearer`, `apiKey`, `oauth2` or `wsse`.'),
  odata: odataVersion
    .prefault(false)
    .describe(
      '`2` or `4`: the URL is the root of an [OData](back-ends.md#odata) service of that version. `true` is 2.',
    ),
  secrets: z
    .record(
      z.string().regex(/^[\w-]+$/, 'Name a secret with letters, digits, dashes and underscores.'),
      scalar(
        (text) => (text !== '' && forbiddenCharacter(text) === undefined ? text : undefined),
        'text that is not empty, and has no control characters',
      ),
    )
    .prefault({})
    .describe('Credentials that go [inside a body](bodies.md#secrets), as `${secret.<name>}`.'),
  forward: section({
    authorization: flag.prefault(false).describe("Pass on the visitor's Authorization header."),
    cookies: z
      .array(z.string().regex(TOKEN, 'Expected a cookie name.'))
      .prefault([])
      .describe("The visitor's cookies to pass on."),
  }).prefault({}),
  tls: tlsSchema.optional(),
  adapters: z
    .array(section({ use: filled, options: z.record(z.string(), z.unknown()).prefault({}) }))
    .prefault([])
    .describe('[Adapters](adapters.md), each as `{ use, options }`.'),
  proxy: httpUrl.optional().describe('An HTTP proxy for this target. Proxy variables of the environment are not read.'),
  allowUnsigned: flag
    .optional()
    .describe(
      'Whether unsigned `/ddc` posts may reach it. Default: only if it has no credentials, headers or adapters, and nothing with `access` uses it.',
    ),
  delivery: keyword(['sync', 'fallback', 'queued'])
    .prefault('sync')
    .describe('`sync`, `fallback` or `queued`. See [durable delivery](delivery.md).'),
  idempotent: flag.prefault(false).describe('Whether it honours Idempotency-Key, so that a POST may be repeated.'),
  notApplied: z
    .array(wholeNumber(400, 599))
    .prefault([])
    .describe(
      'Further statuses that say a write was [not applied](delivery.md#what-is-repeated), and may be sent again.',
    ),
  ordered: flag
    .optional()
    .describe(
      'Whether queued writes to one URL [wait for each other](delivery.md#order). Unless it is `false`, they do.',
    ),
  retry: retrySchema,
  queueConcurrency: wholeNumber(1).prefault(8).describe('Queued deliveries that one courier sends at once.'),
})
  .refine(({ delivery, forward }) => delivery === 'sync' || !(forward.authorization || forward.cookies.length > 0), {
    path: ['delivery'],
    error: "Credentials are never stored, so a target that forwards the visitor's cannot be queued.",
  })
  .refine(
    ({ auth, forward }) =>
      !forward.authorization || auth === undefined || auth.type === 'apiKey' || auth.type === 'wsse',
    {
      path: ['forward', 'authorization'],
      error: 'The Authorization header is already taken by auth.',
    },
  );

export type TargetSettings = z.output<typeof targetSchema>;
