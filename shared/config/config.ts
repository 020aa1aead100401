import type { DataPage } from '../data/data-page.ts';
import type { NamedForm } from '../form/form.ts';
import type { IdentitySettings } from '../identity/schema.ts';
import type { List } from '../list/list.ts';
import type { Target } from '../outbound/target.ts';
import type { Profile } from '../profile/profile.ts';
import type { Script } from '../script/sandbox/messages.ts';
import type { Problem } from './problem.ts';
import type { Settings } from './schema.ts';
import type { Template } from './templates.ts';

export type ResolverSource = { readonly folder: string } | { readonly target: Target };

export interface Identity {
  readonly settings: IdentitySettings;
  /** Where the keys are. */
  readonly url: URL;
  readonly target: Target;
}

/** A project's files, checked and compiled. */
export interface Config {
  /** The folder of formsink.yaml, which relative paths start from. */
  readonly folder: string;
  readonly settings: Settings;
  readonly targets: ReadonlyMap<string, Target>;
  readonly profiles: ReadonlyMap<string, Profile>;
  readonly templates: ReadonlyMap<string, Template>;
  readonly lists: ReadonlyMap<string, List>;
  readonly data: ReadonlyMap<string, DataPage>;
  readonly identity?: Identity;
  readonly scripts: ReadonlyMap<string, Script>;
  readonly forms: ReadonlyMap<string, NamedForm>;
  readonly resolvers: ReadonlyMap<string, ResolverSource>;
  readonly warnings: readonly Problem[];
}
