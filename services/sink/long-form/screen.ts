import type { Result } from '#shared/base/result/result.ts';
import type { Html } from '#shared/base/text/html.ts';
import type { FormDescription } from '#shared/content/description/description.ts';
import type { Stop } from '#shared/content/description/pages.ts';

/** One place in a long form, for a whole page or for the element. */
export interface Screen {
  readonly description: FormDescription;
  readonly stop: Stop;
  readonly hasFailed: boolean;
  markup(idPrefix: string): Html;
}

export interface Circumstances {
  readonly expiresAt?: number;
  /** Whether the draft is not in the store. */
  readonly isUnsaved?: boolean;
  /** Whether the user has another to go on with. */
  readonly isOffered?: boolean;
  /** Whether the address names a later page, but there is no draft. */
  readonly isLost?: boolean;
  /** The mark of the draft that this browser has sent before. */
  readonly after?: string;
  /** Why the page could not be saved. */
  readonly failure?: Result;
}
