import { areFilesOf } from './files.mjs';
import { groupBy } from './group-by.mjs';

const MAIL_TARGET = '@mail';

/** Holds the mail server's own record against what became of each post. */
export function judgeMail(cases, { offers, deliveriesOfPosts, attemptsOfHeld }) {
  const byNumber = groupBy(offers, ({ number }) => number);
  const byPost = groupBy(deliveriesOfPosts, ({ post }) => post);
  const all = cases.map((each) => {
    const deliveries = each.kept.flatMap(({ post }) => byPost.get(post) ?? []);
    const offered = byNumber.get(each.number) ?? [];
    const wasQueued = deliveries.some(({ target }) => target !== MAIL_TARGET);
    return { ...each, offered, wasQueued, mails: mailsOf(each, offered, deliveries) };
  });
  const those = (test) => all.filter(test);
  const withMail = (test) => those((each) => each.mails.some((mail) => test(mail, each)));
  const mails = all.flatMap((each) => each.mails);
  const warned = those(({ wasWarned }) => wasWarned);
  return {
    figures: {
      'Mails that arrived': mails.filter(({ copies }) => copies > 0).length,
      'Of those, receipts': mails.filter(({ copies, isReceipt }) => copies > 0 && isReceipt).length,
      'Of those, repeated after an unknown outcome': mails.filter(({ copies }) => copies > 1).length,
      'Mails failed as the server refused them': mails.filter(isVisiblyRefused).length,
      'Posts warned that their mail could not be sent': warned.length,
      'Of those, mailed after all': warned.filter((each) => each.offered.length > 0).length,
    },
    violations: {
      'Mail lost': withMail((mail, each) => isOwed(mail, each) && mail.copies === 0 && !isVisiblyRefused(mail)),
      'Mail doubled': withMail(({ copies, delivery }) => copies > 1 + (delivery?.unknownAttempts ?? 0)),
      'Mail garbled': withMail((mail, each) => mail.read.some((offer) => !isIntact(offer, mail, each))),
      'Mail under two Message-IDs': those((each) => idsOf(each, false) > 1 || idsOf(each, true) > 1),
      // The attempt that was held up must have sent nothing.
      'Mail sent past a lease': withMail(({ offered, delivery }) => offered.length >= attemptsOfHeld.get(delivery?.id)),
      'Mail to the wrong address': those((each) =>
        each.offered.some((offer) => !each.mails.some(({ recipient }) => recipient === offer.recipient)),
      ),
      'Mail for a post that was not taken': those(
        (each) => each.offered.length > 0 && !each.arrived && !each.wasQueued,
      ),
      'Receipt for a post that was not delivered': withMail(
        ({ isReceipt, offered }, { arrived }) => isReceipt && offered.length > 0 && !arrived,
      ),
    },
  };
}

/** One for each address that the post may lead to a mail for. */
function mailsOf({ kind, email }, offers, deliveries) {
  if (email === undefined) return [];
  // A delivery does not name its recipient, but they are queued in this order.
  const queued = deliveries.filter(({ target }) => target === MAIL_TARGET);
  return [...kind.notifies, ...(kind.thanks ? [email] : [])].map((recipient, index) => {
    const offered = offers.filter((offer) => offer.recipient === recipient);
    return {
      recipient,
      isReceipt: recipient === email,
      offered,
      read: offered.filter(({ text }) => text !== undefined),
      copies: offered.filter(({ effect }) => effect === 'taken').length,
      delivery: queued[index],
    };
  });
}

// A warning excuses a mail until a repeat has succeeded without one. What the queue has taken is owed in any case.
function isOwed({ isReceipt, delivery }, { acknowledged, wasWarned, wasMadeUp, result, state }) {
  if (delivery !== undefined) return true;
  if (!acknowledged || (wasWarned && !wasMadeUp)) return false;
  return !isReceipt || result.status === 'success' || state === 'delivered';
}

function isVisiblyRefused({ offered, delivery }) {
  return delivery?.state === 'failed' && offered.some(({ effect }) => effect === 'refused');
}

function isIntact({ text, files }, { isReceipt }, submission) {
  const hasText = text.split(/\r?\n/).includes(`  ${submission.text}`);
  return isReceipt ? !hasText && files.length === 0 : hasText && areFilesOf(submission, files);
}

function idsOf({ mails }, ofReceipt) {
  const read = mails.filter(({ isReceipt }) => isReceipt === ofReceipt).flatMap((mail) => mail.read);
  return new Set(read.map(({ messageId }) => messageId)).size;
}
