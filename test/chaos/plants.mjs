import { cpSync, readdirSync, readFileSync, symlinkSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { writeProject } from '../bench/servers.mjs';

const ROOT = fileURLToPath(new URL('../..', import.meta.url));
const PARTS = 'dist/services/cli/parts';

const SENDS_NOTHING = {
  find: /async function deliver\(row, target, startBy, runtime, memory\) \{/,
  put: `$& {
    const tried = withoutReply('rejected', new SinkError('target_failed', 'Planted.'), row, runtime);
    return turnOfWrite(tried, row, target);
  }`,
};

const OUTCOME_OF_TRY = /function outcomeOfTry\(.*\) \{/;

/** Faults to plant in the bundled command, each with the violation that must give it away. */
export const PLANTS = {
  'fails-unsent': { shows: 'Lost', ...SENDS_NOTHING },
  'ignores-lease': {
    shows: 'Sent past a lease',
    needsPostgres: true,
    find: /performance\.now\(\) > startBy/g,
    put: 'false',
  },
  'repeats-posts': { shows: 'Doubled', find: /function isRepeatable\(.*\) \{/, put: '$& return true;' },
  'newest-first': {
    shows: 'Out of order',
    find: /(async function oldestPending\(.*\n.*?orderBy\("seq")/,
    put: '$1, "desc"',
  },
  'mangles-text': { shows: 'Garbled', find: /plain\.subarray\(end \+ 1\)/, put: 'Buffer.from($&.toString("latin1"))' },
  'skips-undo': { shows: 'Called failed or refused, yet written', find: /await write\d*\.undo\(\)/, put: 'true' },
  'keeps-nothing': { shows: 'Not kept', find: /async function storeSubmission\(.*\) \{/, put: '$& return;' },
  'keeps-twice': {
    shows: 'Kept twice',
    find: /async function storeSubmission\(transaction, \{ post, .*\) \{/,
    put: `$& if (!post.endsWith('+')) await storeSubmission(transaction, { post: post + '+' }, ...[...arguments].slice(2));`,
  },
  'keeps-late': {
    shows: 'Sent before it was kept',
    find: /async function keepAndWrite\(checked, needs, visitor\) \{/,
    put: '$& if (checked.key && checked.form.request) await writePost(checked, needs, visitor);',
  },
  'cuts-files': {
    shows: 'Garbled in the inbox',
    find: /nameOfPiece\(number\d*, index\d*\), piece\d*/,
    put: '$&.subarray(1)',
  },
  'keeps-as-success': {
    shows: 'A success in the inbox, yet not written',
    find: OUTCOME_OF_TRY,
    put: '$& return "success";',
  },
  'keeps-as-failed': { shows: 'Failed in the inbox, yet written', find: OUTCOME_OF_TRY, put: '$& return "failed";' },
  'stays-queued': {
    shows: 'Still queued in the inbox',
    find: /async function followQueue\(.*\) \{/,
    put: '$& return;',
  },
  'mails-nothing': { shows: 'Mail lost', find: /function mailsOfPost\(.*\) \{/, put: '$& return NO_MAILS;' },
  'gives-up-on-4xx': { shows: 'Mail lost', find: /reply\.responseCode >= 500/, put: 'true' },
  'hides-doubt': { shows: 'Mail doubled', find: /hasLeft \? "unknown" : "unsent"/, put: '"unsent"' },
  'drops-attachments': {
    shows: 'Mail garbled',
    find: /attachments: fitting\.map\(attachmentOf\)/,
    put: 'attachments: []',
  },
  'renames-mail': {
    shows: 'Mail under two Message-IDs',
    find: /(messageId: `<\$\{)mail\.messageId/,
    put: '$1Math.random()',
  },
  'mails-refused': {
    shows: 'Mail for a post that was not taken',
    find: /(function (?:mailsOfPost|storeConclusion)\([\s\S]*?)(?:outcome\.)?result\.status === "error"/g,
    put: '$1false',
  },
  'thanks-early': {
    shows: 'Receipt for a post that was not delivered',
    find: /writes\d*\.some\(\(\{ state \}\) => state !== "delivered"\)/,
    put: 'false',
  },
};

/** Copies the build into a temporary folder, plants the fault there, and gives that copy's command. */
export function plant(name) {
  const { find, put } = PLANTS[name];
  const folder = writeProject({});
  for (const entry of ['dist', 'package.json']) cpSync(join(ROOT, entry), join(folder, entry), { recursive: true });
  symlinkSync(join(ROOT, 'node_modules'), join(folder, 'node_modules'));
  const files = readdirSync(join(folder, PARTS))
    .map((file) => join(folder, PARTS, file))
    .filter((file) => readFileSync(file, 'utf8').search(find) >= 0);
  if (files.length !== 1)
    throw new Error(
      `${name} cannot be planted: ${find} is in ${files.length} files of the build, and should be in one.`,
    );
  writeFileSync(files[0], readFileSync(files[0], 'utf8').replace(find, put));
  return join(folder, 'dist/services/cli/main.js');
}
