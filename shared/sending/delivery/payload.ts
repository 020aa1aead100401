import * as z from 'zod';
import type { Result } from '#shared/base/result/result.ts';
import { decrypt, encrypt } from '#shared/base/secret/encryption.ts';
import type { Keys } from '#shared/base/secret/keyring.ts';
import { SECRET_SYNTAXES } from '#shared/content/body/secrets.ts';
import type { Profiles } from '#shared/content/profile/profile.ts';
import { compileReply, replySchema } from '#shared/content/reply/rules.ts';
import { compileSettle, storedSettleSchema } from '#shared/content/reply/settle-rules.ts';
import type { Target } from '#shared/io/target/target.ts';
import type { BuiltRequest } from '../build/build.ts';
import { storedEditSchema } from '../build/record-edit.ts';
import type { Expectation } from '../extract/extract.ts';
import { WRITE_METHODS } from '../submission/submission.ts';

// Sealed as one line of JSON, a line feed, and the body's bytes.
const headSchema = z.object({
  /** 2 where it has `reply`, `settle`, `edit` or `secrets`, so that a release which would ignore that cannot open it. */
  version: z.literal([1, 2]),
  method: z.enum(WRITE_METHODS),
  /** What follows the target's URL, so that the queue follows a target that moves. Absolute for a wildcard. */
  url: z.string(),
  address: z.string().optional(),
  headers: z.record(z.string(), z.string()),
  hasBody: z.boolean(),
  secrets: z.array(z.object({ offset: z.number(), name: z.string(), syntax: z.enum(SECRET_SYNTAXES) })).optional(),
  edit: z
    .object({
      url: z.string(),
      trusted: z.boolean(),
      profile: z.string().optional(),
      edits: z.array(storedEditSchema).readonly(),
      keepsVersion: z.boolean(),
    })
    .optional(),
  trace: z.record(z.string(), z.string()).optional(),
  profile: z.string().optional(),
  reads: z.array(z.string()),
  reply: replySchema.optional(),
  clues: z
    .object({
      places: z.array(z.object({ path: z.array(z.string()), field: z.string() })),
      labels: z.array(z.tuple([z.string(), z.array(z.string())])),
    })
    .optional(),
  settle: storedSettleSchema.extend({ url: z.string() }).optional(),
  resultHeaders: z.array(z.string()),
  passback: z.array(z.tuple([z.string(), z.union([z.string(), z.array(z.string())])])),
});

/** A request that waits. It holds no credentials: those are attached as it leaves. */
export interface Payload {
  readonly request: BuiltRequest;
  /** Names the URL that it was queued for, by which a renamed target is known again. */
  readonly address?: string;
  readonly expectation: Expectation;
  /** The submission's trace, for its delivery to link to. */
  readonly trace?: Readonly<Record<string, string>>;
}

export function sealPayload(id: string, { request, address, expectation, trace }: Payload, keys: Keys): string {
  const { target, method, url, headers, body, secrets, edit } = request;
  const { profile, reads, rules, clues, settle, resultHeaders, passback } = expectation;
  const head = {
    version: rules || settle || edit || secrets ? 2 : 1,
    method,
    url: storedUrl(url, target),
    address,
    headers,
    hasBody: body !== undefined,
    secrets,
    edit: edit && { ...edit, url: storedUrl(edit.url, target) },
    trace,
    profile: profile?.name,
    reads,
    reply: rules?.settings,
    clues,
    settle: settle && { ...settle.rules.settings, url: storedUrl(settle.url, target) },
    resultHeaders,
    passback: Object.entries(passback),
  };
  return encrypt(
    Buffer.concat([Buffer.from(`${JSON.stringify(head)}\n`), body ?? Buffer.alloc(0)]),
    `payload ${id}`,
    keys,
  );
}

/** Undefined if none of the secrets opens it. */
export function openPayload(
  id: string,
  sealed: string,
  target: Target,
  profiles: Profiles,
  keys: Keys,
): Payload | undefined {
  const plain = decrypt(sealed, `payload ${id}`, keys);
  if (plain === undefined) return undefined;
  const end = plain.indexOf('\n');
  const {
    method,
    url,
    address,
    headers,
    hasBody,
    secrets,
    edit,
    trace,
    profile = '',
    reads,
    reply,
    clues,
    settle,
    resultHeaders,
    passback,
  } = headSchema.parse(JSON.parse(plain.toString('utf8', 0, end)));
  return {
    request: {
      target,
      method,
      url: openUrl(url, target),
      headers,
      body: hasBody ? plain.subarray(end + 1) : undefined,
      secrets,
      edit: edit && { ...edit, url: openUrl(edit.url, target) },
    },
    address,
    trace,
    expectation: {
      profile: profiles.get(profile),
      reads,
      rules: reply && compileReply(reply),
      clues,
      settle: settle && { url: openUrl(settle.url, target), rules: compileSettle(settle) },
      resultHeaders,
      passback: Object.fromEntries(passback),
    },
  };
}

export function sealResult(id: string, result: Result, keys: Keys): string {
  return encrypt(Buffer.from(JSON.stringify(result)), `result ${id}`, keys);
}

/** The seal is authenticated, so what opens is a result that we wrote. */
export function openResult(id: string, sealed: string, keys: Keys): Result | undefined {
  const plain = decrypt(sealed, `result ${id}`, keys);
  return plain && JSON.parse(plain.toString());
}

function storedUrl({ href }: URL, target: Target): string {
  const base = baseOf(target);
  return href.startsWith(base) && /^($|[/?])/.test(href.slice(base.length)) ? href.slice(base.length) : href;
}

function openUrl(stored: string, target: Target): URL {
  return new URL(URL.canParse(stored) ? stored : baseOf(target) + stored);
}

function baseOf({ settings }: Target): string {
  return settings.url.href.replace(/\/$/, '');
}
