import { groupBy } from './group-by.mjs';
import { judgeInbox } from './inbox-verdict.mjs';
import { judgeMail } from './mail-verdict.mjs';
import { KINDS } from './project.mjs';
import { numbersIn } from './target.mjs';

const DECLARATION = /^<\?xml [^>]*\?>\n/;
// Only with these codes is a client told that something may have been written.
const OPEN_ENDED = ['overloaded', 'partial_failure', 'target_timeout', 'target_unreachable', 'target_failed'];

/** Holds what the clients were told against the records of the target, the inbox and the mail server. A violation lists the submissions that show it. */
export function judge(evidence) {
  const writes = groupBy(evidence.writes, ({ number }) => number);
  const inbox = groupBy(evidence.inbox, ({ number }) => number);
  const all = evidence.submissions.map((each) =>
    caseOf(each, writes.get(each.number) ?? [], inbox.get(each.number) ?? [], evidence),
  );
  const verdicts = [judgeWrites(all, evidence), judgeInbox(all), judgeMail(all, evidence)];
  const merged = (part) => Object.assign({}, ...verdicts.map((verdict) => verdict[part]));
  return { figures: merged('figures'), violations: merged('violations') };
}

function judgeWrites(all, evidence) {
  const those = (test) => all.filter(test);
  const count = (test) => those(test).length;
  const uncertain = ({ state }) => state === 'uncertain';
  return {
    figures: {
      Submissions: all.length,
      Acknowledged: count(({ acknowledged }) => acknowledged),
      'Of those, queued': count(({ state }) => state),
      'Of those, arrived': count(({ acknowledged, arrived }) => acknowledged && arrived),
      'Of those, failed as the target refused them': count(({ state, refused }) => state === 'failed' && refused),
      'Left uncertain, with no settling read': count((each) => uncertain(each) && !each.kind.settles),
      'Of those, had not arrived': count((each) => uncertain(each) && !each.kind.settles && !each.arrived),
      'Flows undone': count(({ seen, standing }) => seen.some(isUndo) && standing.length === 0),
      'Flows left half done, and not acknowledged': count(isHalfDone),
      'Repeated where that is harmless': count(({ seen }) => seen.some(({ effect }) => effect === 'replayed')),
    },
    violations: {
      Lost: those((each) => each.acknowledged && !each.arrived && !isExplained(each)),
      Doubled: those(isDoubled),
      Garbled: those(({ seen }) => seen.some((write) => !isIntact(write, all))),
      'Out of order': outOfOrder(all, evidence.hits),
      'Repeated under another key': those(
        ({ kind, seen }) => kind.target?.idempotent && !kind.isFlow && keysOf(seen) > 1,
      ),
      'Sent past a lease': those(isPastLease),
      'Called failed or refused, yet written': those((each) => each.standing.length > 0 && isDenied(each)),
      'Uncertain in spite of a settling read': those((each) => uncertain(each) && each.kind.settles),
      'Still pending': those(({ state }) => state === 'pending'),
      'Of a kind that mostly did not arrive': Object.keys(KINDS).flatMap((name) => {
        const missing = those((each) => each.name === name && !each.arrived && !each.isRefused);
        return missing.length > count((each) => each.name === name) / 2 ? missing : [];
      }),
    },
  };
}

function caseOf(submission, seen, kept, { states, hits, takenOver, attemptsOfHeld, records }) {
  const { number, name, place, kind, result, sentAt, answeredAt } = submission;
  const standing = standingOf(seen);
  // An entry that a later edit has written over has not arrived.
  const copies = kind.appends
    ? numbersIn(records.get(`/${name}/${place}`) ?? '').filter((each) => each === number).length
    : Math.max(0, ...Array.from(groupBy(standing, ({ path }) => path).values(), ({ length }) => length));
  const isWritten = kind.isFlow ? new Set(standing.map(({ path }) => path)).size === 2 : copies > 0;
  return {
    ...submission,
    seen,
    kept,
    standing,
    copies,
    state: states.get(result?.deliveryId),
    takenOverAt: takenOver.get(result?.deliveryId),
    attemptsIfHeld: attemptsOfHeld.get(result?.deliveryId),
    acknowledged: result !== undefined && result.status !== 'error',
    arrived: kind.target ? isWritten : kept.length > 0,
    refused: seen.some(({ effect }) => effect === 'refused'),
    wasHit:
      hits.deliveries.has(result?.deliveryId) ||
      seen.some(({ fault }) => fault !== undefined && fault !== 'busy') ||
      (kind.target?.delivery === 'fallback' &&
        hits.outages.some(({ from, until }) => sentAt <= until && from <= answeredAt)),
  };
}

/** The writes that were applied and not taken back. An undo takes back one. */
function standingOf(seen) {
  const standing = [];
  for (const write of seen.filter(({ effect }) => effect === 'applied')) {
    const undone = standing.findLastIndex(({ path }) => path === write.path);
    if (!isUndo(write)) standing.push(write);
    else if (undone >= 0) standing.splice(undone, 1);
  }
  return standing;
}

const isUndo = ({ method }) => method === 'DELETE';
const isHalfDone = ({ kind, acknowledged, arrived, standing }) =>
  kind.isFlow && !acknowledged && !arrived && standing.length > 0;
const keysOf = (seen) => new Set(seen.map(({ key }) => key)).size;

// No fault lasts as long as the retries do, so only a refusal explains `failed`.
function isExplained({ state, refused, wasHit, standing }) {
  return standing.length === 0 && ((state === 'failed' && refused) || (state === 'uncertain' && wasHit));
}

// A PUT that replaces a record may be repeated. Whether that did harm is a matter of order.
function isDoubled({ kind, copies }) {
  return copies > 1 && (kind.appends || !kind.shared);
}

// The attempt that was held up must have sent nothing. Only for a plain queued write is each attempt one request.
function isPastLease({ kind, seen, takenOverAt, attemptsIfHeld }) {
  const isPlain = kind.target?.delivery === 'queued' && !kind.settles;
  return seen.some(({ at }) => at > takenOverAt) || (isPlain && seen.length >= attemptsIfHeld);
}

function isDenied({ state, result }) {
  return state === 'failed' || (result?.status === 'error' && !OPEN_ENDED.includes(result.code));
}

function isIntact(write, all) {
  if (isUndo(write)) return write.body === '';
  const entries = numbersIn(write.body).map((number) => `<entry>${all[number]?.text.replace('&', '&amp;')}</entry>`);
  const expected = KINDS[write.name].appends ? `<list>${entries.join('')}</list>` : entries[0];
  return write.name === all[write.number].name && write.body.replace(DECLARATION, '') === expected;
}

// A submission that was acknowledged before another to the same URL was even sent must not be applied after it.
function outOfOrder(all, { storeMayLag }) {
  const applied = all.filter(
    ({ kind, acknowledged, standing }) => kind.target?.ordered && acknowledged && standing.length > 0,
  );
  // A `fallback` post goes out unasked if the store does not say in time whether another waits.
  const overtakers = ({ standing: [first], answeredAt }) =>
    !(storeMayLag && first.at <= answeredAt && KINDS[first.name].target.delivery === 'fallback');
  return [...groupBy(applied, ({ name, place }) => `${name}/${place}`).values()].flatMap((line) =>
    line.filter((early) =>
      line
        .filter(overtakers)
        .some((late) => early.answeredAt < late.sentAt && early.standing.at(-1).position > late.standing[0].position),
    ),
  );
}
