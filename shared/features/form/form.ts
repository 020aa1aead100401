import type { OptionDescription } from '#shared/content/description/description.ts';
import type { FieldRules } from '#shared/content/validation/rules.ts';
import type { UrlTemplate } from '#shared/io/target/url-template.ts';
import type { FormSettings } from './schema.ts';

/** Fields with their rules and texts: what a visitor fills in. */
export interface Form {
  readonly name: string;
  readonly settings: FormSettings;
  readonly rules: ReadonlyMap<string, FieldRules>;
  /** The URL that its values become part of, where it has just one. */
  readonly url?: UrlTemplate;
  /** By field, the options that were read from lists for one request. */
  readonly listed?: ReadonlyMap<string, readonly OptionDescription[]>;
  /** Those it can be shown in, its own first. */
  readonly languages: readonly string[];
  /** The Location for `redirect`. */
  readonly redirect?: string;
}
