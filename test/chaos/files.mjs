import { createHash } from 'node:crypto';

/** A post's file is made from its number whenever it is needed, so that a long run holds none. */
export function fileOf({ number, fileSize }) {
  const bytes = createHash('shake256', { outputLength: fileSize }).update(String(number)).digest();
  return { name: `${number}.bin`, bytes };
}

export function digestOf(name, bytes) {
  return `${name} ${createHash('sha256').update(bytes).digest('hex')}`;
}

/** Whether these digests are those of just what the post carried. */
export function areFilesOf(submission, digests) {
  const files = submission.fileSize ? [fileOf(submission)] : [];
  return digests.join() === files.map(({ name, bytes }) => digestOf(name, bytes)).join();
}
