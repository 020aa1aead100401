import type { EncodedText } from '#shared/base/text/charset.ts';
import type { VisitorCredentials } from '../target/request.ts';
import type { Target } from '../target/target.ts';

export interface Resource extends EncodedText {
  /** For one that was read over HTTP: the URL that was asked for, and the reply's ETag. */
  readonly url?: URL;
  readonly etag?: string;
  /** Whether it was read with the visitor's own credentials. */
  readonly isPersonal?: boolean;
}

/** On whose word a URI is read. */
export interface Access {
  /** Whether the form's author chose the URI, and a signature or the configuration proves it. */
  readonly trusted: boolean;
  readonly visitor: VisitorCredentials;
  /** The Accept header, where the format is known. */
  readonly accept?: string;
}

/** Reads what follows a URI's scheme and colon. Undefined means that there is no such resource. */
export type Resolver = (reference: string, access: Access) => Promise<Resource | undefined>;

export type ResolverSource = { readonly folder: string } | { readonly target: Target };
