import { randomUUID } from 'node:crypto';
import { setTimeout as sleep } from 'node:timers/promises';
import { KINDS, REFUSED } from './project.mjs';

const NAMES = Object.keys(KINDS);
const TRIES_AFTER_AN_ERROR = 4;

/** The submission of that number. */
export function describe(number) {
  const name = NAMES[number % NAMES.length];
  const round = Math.floor(number / NAMES.length);
  const kind = KINDS[name];
  const isRefused = round % (kind.isFlow ? 4 : 23) === 3;
  return {
    number,
    name,
    kind,
    isRefused,
    // Eight writes share an ordered URL, and all share an unordered one.
    place: kind.target.ordered ? `${Math.floor(round / 16)}-${round % 2}` : 'all',
    text: `${number} ż&😀${isRefused ? ` ${REFUSED}` : ''}`,
    // One in ten is a plain client, which has no key and therefore never sends twice.
    key: round % 10 === 9 ? undefined : randomUUID(),
  };
}

/** Posts, to each replica in turn, until there is an answer to keep. It notes that and its times in the submission. */
export async function submit(submission, { urls, targetUrl, deadline }) {
  const { path, fields } = requestOf(submission, targetUrl);
  const body = new URLSearchParams({ ...fields, 'ddc.idempotencykey': submission.key ?? '' });
  submission.sentAt = Date.now();
  for (let tries = 0, errors = 0; Date.now() < deadline; tries += 1) {
    const url = urls[(submission.number + tries) % urls.length] + path;
    submission.result = await fetch(url, { method: 'POST', body, signal: AbortSignal.timeout(60_000) })
      .then((response) => response.json())
      .catch(() => undefined);
    submission.answeredAt = Date.now();
    submission.wasCutOff ||= submission.result === undefined;
    const { status, code } = submission.result ?? { status: 'error', code: 'overloaded' };
    if (
      status !== 'error' ||
      code === 'target_rejected' ||
      (code !== 'overloaded' && ++errors === TRIES_AFTER_AN_ERROR)
    )
      return;
    await sleep(Math.min(150 * (tries + 1), 600));
    if (submission.key === undefined) return;
  }
}

function requestOf({ number, name, kind, place, text }, targetUrl) {
  if (kind.form) return { path: `/forms/${name}`, fields: { number, place, text } };
  return {
    path: '/ddc',
    fields: {
      'ddc.method': 'post',
      'ddc.uri.target': `${targetUrl}/${name}/${place}`,
      'ddc.uri.template': 'template:entry.xml',
      'ddc.profile.in': 'p',
      'ddc.itemattribute.operation.a': 'action=set,itemAttributeName=text',
      'ddc.itemattribute.value.a': text,
    },
  };
}
