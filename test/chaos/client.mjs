import { randomUUID } from 'node:crypto';
import { setTimeout as sleep } from 'node:timers/promises';
import { fileOf } from './files.mjs';
import { addressOfVisitor, KINDS, REFUSED } from './project.mjs';

const NAMES = Object.keys(KINDS);
const TRIES_AFTER_AN_ERROR = 4;
// Mail is slow, so past these rounds, which a short run consists of, only one in seven has any.
const ROUNDS_ALL_MAILED = 40;
// The larger is kept in two pieces.
const FILE_SIZES = { small: 2000, large: 300_000 };
const NOT_MAILED = 'The mail about it could not be sent.';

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
    place: kind.target?.ordered ? `${Math.floor(round / 16)}-${round % 2}` : 'all',
    text: `${number} ż&😀${isRefused ? ` ${REFUSED}` : ''}`,
    email: kind.keeps && (round < ROUNDS_ALL_MAILED || round % 7 === 0) ? addressOfVisitor(number) : undefined,
    fileSize: kind.keeps && round % 3 === 1 ? FILE_SIZES[round % 303 === 7 ? 'large' : 'small'] : undefined,
    // One in ten is a plain client, which has no key and therefore never sends twice.
    key: round % 10 === 9 ? undefined : randomUUID(),
  };
}

/** Posts, to each replica in turn, until there is an answer to keep. It notes that and its times in the submission. */
export async function submit(submission, { urls, targetUrl, deadline }) {
  const { path, fields } = requestOf(submission, targetUrl);
  const body = bodyOf({ ...fields, 'ddc.idempotencykey': submission.key ?? '' }, submission);
  submission.sentAt = Date.now();
  for (let tries = 0, errors = 0; Date.now() < deadline; tries += 1) {
    const url = urls[(submission.number + tries) % urls.length] + path;
    submission.result = await fetch(url, { method: 'POST', body, signal: AbortSignal.timeout(60_000) })
      .then((response) => response.json())
      .catch(() => undefined);
    submission.answeredAt = Date.now();
    submission.wasCutOff ||= submission.result === undefined;
    submission.wasWarned = JSON.stringify(submission.result ?? {}).includes(NOT_MAILED);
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

/** Repeats a post whose mail could not be queued. Its first answer stays the one that is judged. */
export async function makeUpForMail(submission, route) {
  const repeat = { ...submission };
  await submit(repeat, route);
  submission.wasMadeUp = repeat.result !== undefined && repeat.result.status !== 'error' && !repeat.wasWarned;
}

function bodyOf(fields, submission) {
  if (submission.fileSize === undefined) return new URLSearchParams(fields);
  const body = new FormData();
  for (const [name, value] of Object.entries(fields)) body.set(name, value);
  const { name, bytes } = fileOf(submission);
  body.set('file', new Blob([bytes]), name);
  return body;
}

function requestOf({ number, name, kind, place, text, email }, targetUrl) {
  if (kind.form) return { path: `/forms/${name}`, fields: { number, place, text, ...(email && { email }) } };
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
