import { randomBytes, randomUUID } from 'node:crypto';
import { SinkError } from '#shared/base/result/errors.ts';
import type { Result } from '#shared/base/result/result.ts';
import { type KeyClaim, takeOverKey, writeKey } from '#shared/io/store/keys.ts';
import type { Database } from '#shared/io/store/tables.ts';
import { awaitKey, type KeyNeeds, keyConflict } from '#shared/sending/delivery/idempotency.ts';
import { openJournal } from '#shared/sending/delivery/kept-post.ts';
import { openResult } from '#shared/sending/delivery/payload.ts';
import { IDLE_LEASE, Journal } from './journal.ts';
import { allowsCorrection, fitted, formChanged, type JournalContent } from './journal-content.ts';
import { mayWriteTwice } from './outline.ts';

/** What the journal of a new run starts with. */
type Beginning = JournalContent & Required<Pick<JournalContent, 'form' | 'outline' | 'post'>>;

/** Waits while another request runs under the key. Gives that request's result if it ran to its end. */
export async function journalUnderKey(claim: KeyClaim, fresh: Beginning, needs: KeyNeeds): Promise<Journal | Result> {
  const { store, keyring } = needs;
  for (;;) {
    const held = await awaitKey(claim, needs);
    if (held === undefined) {
      if (await store.use((database) => writeKey(database, claim, { lease: IDLE_LEASE })))
        return new Journal(needs, { claim }, fresh);
      continue;
    }
    const isSame = held.fingerprint === claim.fingerprint;
    if (held.result !== null) {
      if (!isSame) throw keyConflict();
      return opened(openResult(claim.id, held.result, keyring.keys('store')));
    }
    const contentOf = (sealed: string | null): JournalContent | undefined => {
      const stored = sealed === null ? undefined : opened(openJournal<JournalContent>(claim.id, sealed, keyring));
      if (!isSame && !(held.abandoned && stored?.form === fresh.form && allowsCorrection(stored.entries ?? [])))
        throw keyConflict();
      const content = stored && fitted(stored, fresh.outline);
      if (stored && !content) throw formChanged();
      return content;
    };
    // Once before taking the key, so that a refusal leaves it as it was.
    contentOf(held.journal);
    const taken = await store.use((database) => takeOverKey(database, claim, held.owner, IDLE_LEASE));
    if (taken === undefined) continue;
    const content = contentOf(taken.journal);
    // A repeat that came before the first try had taken the key has computed values of its own.
    const values = new Map([...fresh.post.values, ...((isSame && content?.post?.values) || [])]);
    return new Journal(needs, { claim }, { ...content, ...fresh, post: { ...fresh.post, values: [...values] } });
  }
}

/** A flow that can stop between two writes is noted for the operator, if the store is there. */
export async function journalWithoutKey(fresh: Beginning, needs: KeyNeeds): Promise<Journal> {
  const claim = {
    id: randomBytes(32).toString('hex'),
    fingerprint: '',
    owner: randomUUID(),
    lifetime: needs.keyLifetime,
  };
  if (!mayWriteTwice(fresh.outline)) return new Journal(needs);
  const { store } = needs;
  const take = (database: Database): Promise<boolean> => writeKey(database, claim, { lease: IDLE_LEASE });
  // Only a server can fall silent. A file that is slow to open is worth the wait.
  const isKept = await (store.isShared ? store.useBriefly(take) : store.use(take).catch(() => false));
  return isKept ? new Journal(needs, { claim, isKeyless: true }, fresh) : new Journal(needs);
}

function opened<Plain>(plain: Plain | undefined): Plain {
  if (plain !== undefined) return plain;
  throw new SinkError(
    'idempotency_conflict',
    'This idempotency key was used before, and what it did cannot be read any more.',
  );
}
