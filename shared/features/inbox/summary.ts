import { badParameter } from '#shared/base/result/errors.ts';
import { UNREADABLE } from '#shared/base/secret/encryption.ts';
import { deliveriesOfPosts } from '#shared/io/store/posts.ts';
import type { DeliveryRow } from '#shared/io/store/queue.ts';
import type { DeliveryState, SubmissionOutcome } from '#shared/io/store/tables.ts';
import { MAIL_TARGET } from '#shared/io/store/tables.ts';
import type { SubmissionContent } from './content.ts';
import type { InboxNeeds } from './keep.ts';
import type { KeptSubmission, SubmissionFilter } from './read.ts';
import { eachSubmission } from './read.ts';

const GIST_LENGTH = 120;
const WORST_FIRST: readonly DeliveryState[] = ['failed', 'uncertain', 'pending', 'delivered'];

/** A submission as JSON. Times are ISO 8601. */
export interface SubmissionRecord {
  readonly id: string;
  readonly form: string;
  readonly at: string;
  readonly outcome: SubmissionOutcome;
  readonly expires: string;
  readonly fields: SubmissionContent['fields'];
  readonly files: readonly { number: number; field: string; filename: string; contentType: string; size: number }[];
  /** The claims of a visitor who was signed in. */
  readonly user?: object;
  readonly unreadable?: true;
}

export function recordOf({ row, content }: KeptSubmission): SubmissionRecord {
  return {
    id: row.id,
    form: row.form,
    at: new Date(row.created_at).toISOString(),
    outcome: row.outcome,
    expires: new Date(row.expires_at).toISOString(),
    fields: content?.fields ?? {},
    files: (content?.files ?? []).map(({ field, filename, contentType, size }, index) => ({
      number: index + 1,
      field,
      filename,
      contentType,
      size,
    })),
    user: content?.user?.claims,
    unreadable: content === undefined || undefined,
  };
}

/** A line of a list. It holds no more of the content than its start. */
export interface ListedSubmission extends Pick<KeptSubmission, 'row'> {
  readonly gist: string;
  /** The worst state among its mails. */
  readonly mail?: DeliveryState;
}

export function listed({ row, content }: KeptSubmission): ListedSubmission {
  const words = content?.answers.flatMap((answer) => answer.words) ?? [UNREADABLE];
  const line = words.map((text) => text.slice(0, 2 * GIST_LENGTH).replace(/\s+/g, ' ')).join(' · ');
  const characters = Array.from(line.slice(0, 2 * GIST_LENGTH + 2));
  return { row, gist: characters.slice(0, GIST_LENGTH).join('') + (characters.length > GIST_LENGTH ? '…' : '') };
}

export function stateOfMails(deliveries: readonly DeliveryRow[]): DeliveryState | undefined {
  return WORST_FIRST.find((worst) => deliveries.some(({ target, state }) => target === MAIL_TARGET && state === worst));
}

export interface SubmissionPage<Item> {
  readonly items: readonly (Item & Pick<ListedSubmission, 'mail'>)[];
  /** The `before` of the next page, if there is one. */
  readonly older?: number;
}

/** `itemOf` says how much of each submission to hold on to. */
export async function pageOfSubmissions<Item extends Pick<KeptSubmission, 'row'>>(
  filter: SubmissionFilter,
  size: number,
  itemOf: (submission: KeptSubmission) => Item,
  needs: InboxNeeds,
): Promise<SubmissionPage<Item>> {
  const items: Item[] = [];
  let older: number | undefined;
  for await (const submission of eachSubmission(filter, needs)) {
    if (items.length === size) {
      older = items.at(-1)?.row.seq;
      break;
    }
    items.push(itemOf(submission));
  }
  const posts = items.map(({ row }) => row.post);
  const deliveries = posts.length > 0 ? await needs.store.use((database) => deliveriesOfPosts(database, posts)) : [];
  return {
    items: items.map((item) => ({
      ...item,
      mail: stateOfMails(deliveries.filter(({ post }) => post === item.row.post)),
    })),
    older,
  };
}

/** All that have this e-mail address anywhere in them. */
export async function submissionsWithAddress(
  filter: Pick<SubmissionFilter, 'before'> & { readonly address: string },
  needs: InboxNeeds,
): Promise<ListedSubmission[]> {
  // A blank address would match every submission.
  if (!/^[^\s@]+@[^\s@]+$/.test(filter.address.trim()))
    throw badParameter('Give one whole e-mail address, such as ann@example.org.');
  const found: ListedSubmission[] = [];
  for await (const submission of eachSubmission(filter, needs)) found.push(listed(submission));
  return found;
}
