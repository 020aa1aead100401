import type { Limits } from '#shared/base/settings/limits.ts';
import type { Problem } from '#shared/base/settings/problem.ts';
import type { Profile } from '#shared/content/profile/profile.ts';
import type { DataPage } from '#shared/features/data/data-page.ts';
import type { List } from '#shared/features/list/list.ts';
import type { NamedForm } from '#shared/features/named-form/named-form.ts';
import type { Script } from '#shared/features/script/sandbox/messages.ts';
import type { Identity } from '#shared/io/identity/schema.ts';
import type { MailServer } from '#shared/io/mail/server.ts';
import type { ResolverSource } from '#shared/io/resolver/resolver.ts';
import type { Target } from '#shared/io/target/target.ts';
import type { Settings } from './schema.ts';
import type { Template } from './templates.ts';

/** A project's files, checked and compiled. */
export interface Config {
  /** The folder of formsink.yaml, which relative paths start from. */
  readonly folder: string;
  readonly settings: Settings;
  readonly limits: Limits;
  readonly targets: ReadonlyMap<string, Target>;
  readonly mail?: MailServer;
  readonly profiles: ReadonlyMap<string, Profile>;
  readonly templates: ReadonlyMap<string, Template>;
  readonly lists: ReadonlyMap<string, List>;
  readonly data: ReadonlyMap<string, DataPage>;
  readonly identity?: Identity;
  readonly scripts: ReadonlyMap<string, Script>;
  readonly forms: ReadonlyMap<string, NamedForm>;
  /** The files of the forms' schemas, includes and imports too. */
  readonly schemaFiles: readonly string[];
  readonly schemes: ReadonlyMap<string, ResolverSource>;
  readonly warnings: readonly Problem[];
}
