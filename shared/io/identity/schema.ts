import * as z from 'zod';
import { TOKEN } from '#shared/base/http/syntax.ts';
import { section } from '#shared/base/settings/schema-issues.ts';
import { keyword, oneOrMore } from '#shared/base/settings/value-schemas.ts';
import type { Target } from '../target/target.ts';

export const identitySchema = section({
  jwks: z.string().describe("The URL of the issuer's public keys, inside a target."),
  issuer: z.string().min(1).describe("What a token's `iss` must be."),
  audience: oneOrMore(z.string().min(1)).describe('Its `audienceClaim` must hold one of these.'),
  audienceClaim: z
    .string()
    .min(1)
    .prefault('aud')
    .describe("The claim that names the app: `client_id` for Amazon Cognito's access tokens."),
  rolesClaim: z
    .string()
    .prefault('roles')
    .describe('The claim with the roles. Dots lead into an object, or are part of a name.'),
  cookie: z
    .string()
    .regex(TOKEN, 'Expected a cookie name.')
    .optional()
    .describe('A cookie that holds the token, for requests without an Authorization header.'),
});

export const accessSchema = z
  .union([keyword(['signedIn']).transform(() => ({ roles: undefined })), section({ roles: oneOrMore(z.string()) })])
  .optional()
  .describe('`signedIn`, or `{ roles: [...] }` for a user with one of them. See [sign-in](access.md).');

export type IdentitySettings = z.output<typeof identitySchema>;
export type AccessRule = z.output<typeof accessSchema>;

export const NEEDS_IDENTITY = 'formsink.yaml needs an identity section, to check sign-ins with.';

export interface Identity {
  readonly settings: IdentitySettings;
  /** Where the keys are. */
  readonly url: URL;
  readonly target: Target;
}
