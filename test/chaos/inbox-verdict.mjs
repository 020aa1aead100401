import { areFilesOf } from './files.mjs';

/** Holds the inbox against what the clients were told, and against the target's own record. */
export function judgeInbox(cases) {
  const all = cases.filter(({ kind }) => kind.keeps);
  const those = (test) => all.filter(test);
  const says = ({ kept }, outcome) => kept.some((each) => each.outcome === outcome);
  return {
    figures: {
      Kept: those(({ kept }) => kept.length > 0).length,
      'Of those, with a file': those(({ kept, fileSize }) => kept.length > 0 && fileSize).length,
      'Of those, uncertain in the inbox': those((each) => says(each, 'uncertain')).length,
    },
    violations: {
      'Not kept': those(({ acknowledged, kept }) => acknowledged && kept.length === 0),
      'Kept twice': those(({ kept }) => kept.length > 1),
      'Garbled in the inbox': those((each) => each.kept.some((kept) => !isIntact(kept, each))),
      'Sent before it was kept': those(({ seen, kept }) =>
        seen.some(({ at }) => !kept.some(({ keptAt }) => keptAt <= at)),
      ),
      'A success in the inbox, yet not written': those((each) => says(each, 'success') && !each.arrived),
      'Failed in the inbox, yet written': those(
        (each) => says(each, 'failed') && (each.arrived || each.standing.length > 0),
      ),
      'Still queued in the inbox': those((each) => says(each, 'queued')),
    },
  };
}

function isIntact({ form, fields, files }, submission) {
  const { name, place, text, email = '' } = submission;
  return (
    form === name &&
    fields.place === place &&
    fields.text === text &&
    fields.email === email &&
    areFilesOf(submission, files)
  );
}
