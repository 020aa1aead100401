import { SinkError } from '#shared/base/result/errors.ts';
import { requireClaim, USER } from '#shared/io/identity/user.ts';
import type { Visitor } from '#shared/io/identity/visitor.ts';
import type { BuildNeeds } from '#shared/sending/build/build.ts';
import type { AttemptNeeds } from '#shared/sending/delivery/attempt.ts';
import type { ListNeeds } from '../list/fetch-document.ts';
import { type FoundRecord, readRecord } from '../list/read-record.ts';
import { sourceUrl } from '../list/source.ts';
import type { DataPage } from './data-page.ts';

interface RecordNeeds extends ListNeeds, BuildNeeds, Omit<AttemptNeeds, 'outbound'> {}

/** One request for one record of a data page. */
export interface RecordRequest {
  readonly page: DataPage;
  readonly id: string;
  readonly needs: RecordNeeds;
  readonly visitor: Visitor;
}

export interface Lookup {
  readonly source: NonNullable<DataPage['record']>;
  readonly url: URL;
  readonly found?: FoundRecord;
}

export function noSuchRecord(): SinkError {
  return new SinkError('not_found', 'There is no such record.');
}

/** By attribute, the values that the user's records have. */
export function claimedValues({ settings }: DataPage, { user }: Visitor): Map<string, string> {
  return new Map(
    Object.entries(settings.claims).map(([attribute, claim]) => [
      attribute,
      requireClaim(user, USER + claim).at(-1) ?? '',
    ]),
  );
}

/** Another user's record is answered like none, and can never be taken for a free id. */
export async function lookUp({ page, id, needs, visitor }: RecordRequest): Promise<Lookup> {
  const source = page.record;
  if (source === undefined) throw noSuchRecord();
  const url = sourceUrl(source.settings, new Map([['id', id]]), visitor.user, source.target.settings.odata);
  const claimed = claimedValues(page, visitor);
  const found = await readRecord(source, url, needs, visitor);
  if (found === undefined) return { source, url };
  const owner = await found.item({ raw: true, attributes: [...claimed.keys()] });
  if ([...claimed].some(([attribute, value]) => owner[attribute] !== value)) throw noSuchRecord();
  return { source, url, found };
}
