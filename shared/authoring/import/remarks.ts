import type { RequestModel } from './model.ts';
import type { Plan } from './plan/select.ts';
import { oneLine } from './plan/words.ts';

const MOST_NAMED = 20;
const MOST_NOTES = 12;

/** What the author should know of a form. */
export function remarksOn(request: RequestModel, { gaps, notes, omissions, depth }: Plan): string[] {
  const paths = [...new Set(omissions.toSorted((a, b) => a.rank - b.rank).map(({ path }) => path))];
  const rest = paths.length > MOST_NAMED ? `, and ${paths.length - MOST_NAMED} more` : '';
  const why =
    depth === undefined
      ? 'Left out as optional (--all takes them)'
      : `Left out, since --all went ${depth} optional ${depth === 1 ? 'level' : 'levels'} deep`;
  const distinct = [...new Set(notes)];
  return [
    ...[...new Set(gaps)].map((gap) => `Finish by hand: ${gap}, and the service requires it.`),
    ...request.notes,
    ...distinct.slice(0, MOST_NOTES),
    ...(distinct.length > MOST_NOTES ? [`That holds for ${distinct.length - MOST_NOTES} more parts.`] : []),
    ...(paths.length > 0 ? [`${why}: ${paths.slice(0, MOST_NAMED).join(', ')}${rest}.`] : []),
  ].map(oneLine);
}
