import type { VisitorCredentials } from '../target/request.ts';
import type { User } from './user.ts';
/** Whoever a request is made for. */
export interface Visitor extends VisitorCredentials {
  /** Known only where something has asked for a signed-in user. */
  readonly user?: User;
  /** Present where an author tries a form. Scripts then have a registry of their own, and their errors are told. */
  readonly dryRun?: { readonly registry: Map<string, { readonly data: unknown; readonly version: string }> };
}
