import { messageOf, systemCode } from '#shared/base/result/errors.ts';

// Each is matched against "<code> <message>". PgBouncer gives all its refusals one code, and the driver some none.
const CURES: readonly (readonly [RegExp, string])[] = [
  [
    /^(SELF_SIGNED_CERT_IN_CHAIN|DEPTH_ZERO_SELF_SIGNED_CERT|UNABLE_TO_(VERIFY_LEAF_SIGNATURE|GET_ISSUER_CERT\w*)) /,
    "The server's TLS certificate is from a CA that is not trusted. Add sslrootcert=<the CA's PEM file> to the URL.",
  ],
  [/^ERR_TLS_CERT_ALTNAME_INVALID /, "The server's TLS certificate is for another host. Use a name that it lists."],
  [/^CERT_(HAS_EXPIRED|NOT_YET_VALID) /, "The server's TLS certificate is not valid now. Renew it, or set the clock."],
  [
    /^\w+ The server does not support SSL/,
    'The server offers no TLS. Turn it on there, or take sslmode out of the URL.',
  ],
  [
    /^(28000 .*(no encryption|SSL off)|08P01 .*SSL required)/,
    'The server refuses this connection without TLS. Add sslmode=verify-full to the URL, or check pg_hba.conf.',
  ],
  [/^28000 .*client certificate/, 'The server wants a client certificate. Add sslcert and sslkey to the URL.'],
  [/^28000 .*pg_hba\.conf/, 'The server refuses this host, user or database. Add them to pg_hba.conf.'],
  [
    /^(28000|28P01|08P01 .*(authentication failed|no such user)|\w+ SASL: .*password)/,
    "The user or password is refused. Check the URL, and a pooler's own list of users.",
  ],
  [/^(3D000|08P01 .*no such database)/, 'The server or pooler has no such database. Create it, or correct the URL.'],
  [
    /^08P01 .*unsupported startup parameter/,
    'The pooler refuses a parameter of the URL. Take it out, or add it to ignore_startup_parameters.',
  ],
  [/^08P01 .*statement pooling/, 'The pooler allows no transactions. Set its pool_mode to transaction.'],
  [/^08P01 .*max_client_conn/, 'The pooler has no room for more clients. Raise its max_client_conn.'],
  [/^08P01 .*query_wait_timeout/, 'The pooler had no free connection. Raise its default_pool_size.'],
  [/^53300 /, 'The server has no room for more connections. Raise max_connections, or use a pooler.'],
  [/^25006 /, 'The server is read-only, as a standby is. Point the URL at the primary.'],
];

/** For the log: a database error's code, with its cause and cure if they are known. The message may quote values. */
export function describeDatabaseFailure(error: unknown): string {
  const code = systemCode(error);
  const cure = CURES.find(([sign]) => sign.test(`${code} ${messageOf(error)}`))?.[1];
  return cure === undefined ? code : `${code}. ${cure}`;
}
