import { PROOF_FIELD } from '#shared/content/description/description.ts';
import type { Field, Step } from './outline.ts';
import { inSentence, inWords, Names, nameFrom } from './words.ts';

/** Words that conditions, references or the page have a use for. */
const RESERVED = [
  'true',
  'false',
  'null',
  'this',
  'item',
  'user',
  'secret',
  PROOF_FIELD,
  'lang',
  'ddc',
  'constructor',
  'toString',
  'valueOf',
];
const MERE_TYPE = /^(string|int|long|item)$/;
const MERE_WRAPPER = /^(items|id|identification|details?|data|info)$/i;
/** Alone, these do not say what they are of. */
const VAGUE =
  /^(id|identification|name|code|type|kind|value|key|number|text|status|date|time|amount|reference|string|int|long|item|other|description|\d+|.* or .*)$/i;

/** Gives each field the shortest name and label that tell it from the others. `skipped` steps are the group's own. */
export function nameFields(fields: readonly Field[], skipped: number = 0): void {
  const names = new Names(RESERVED);
  const ways = fields.map(({ steps }) => withoutEchoes(steps.slice(Math.min(skipped, steps.length - 1))));
  const lengths = distinguishingLengths(ways);
  const parents = ways.map((steps) =>
    steps
      .slice(0, -1)
      .map(({ name }) => name)
      .join('\n'),
  );
  // A label says which part its field is in, as do those of the fields beside it, unless most fields are.
  const shown = new Map<string, number>();
  const isMain = (parent: string): boolean =>
    parents.filter((each) => each === parent).length > Math.max(5, parents.length / 2);
  for (const [index, parent] of parents.entries())
    shown.set(parent, Math.max(isMain(parent) ? 1 : 2, lengths[index] ?? 1, shown.get(parent) ?? 1));
  for (const [index, field] of fields.entries()) {
    const steps = ways[index] ?? [];
    field.name = names.unique(nameFrom(steps.slice(-(lengths[index] ?? 1)).map(({ name }) => name)));
    field.label = wordsOf(steps.slice(-(shown.get(parents[index] ?? '') ?? 1)));
    if (field.input.kind === 'group') nameFields(field.input.cells, field.steps.length);
  }
}

/** As in "Buyer: address, street". */
export function wordsOf(steps: readonly Step[]): string {
  const labels = steps.map(labelOf);
  const [first = '', ...rest] = labels.filter((label, at) => !labels[at + 1]?.startsWith(`${label} `));
  return rest.length > 0 ? `${first}: ${rest.map(inSentence).join(', ')}` : first;
}

function labelOf({ name, label = name }: Step): string {
  // Some generators know a parameter only by its position.
  const [, position] = /^(?:in|arg|param)(\d)$/.exec(label) ?? [];
  return position === undefined ? inWords(label) : `Part ${Number(position) + 1}`;
}

// A list's wrapper says what its entries do, as in Lines/Line.
export function withoutEchoes(steps: readonly Step[]): Step[] {
  const stem = (step: Step | undefined): string =>
    step
      ? labelOf(step)
          .toLowerCase()
          .replace(/(e?s| list| array|e)$/, '')
      : '';
  return steps.filter((step, index) => {
    if (index > 0 && stem(step) === stem(steps[index - 1])) return false;
    return index < steps.length - 1 ? !MERE_WRAPPER.test(step.name) : index === 0 || !MERE_TYPE.test(step.name);
  });
}

/** How many of its last steps each needs. */
function distinguishingLengths(ways: readonly (readonly Step[])[]): number[] {
  const labels = ways.map((steps) => steps.map(labelOf));
  const lengths = labels.map((way) => {
    let length = 1;
    while (length < way.length && length < 3 && VAGUE.test(way.at(-length) ?? '')) length += 1;
    return length;
  });
  for (let grew = true; grew; ) {
    const endings = labels.map((way, index) => way.slice(-(lengths[index] ?? 1)).join('\n'));
    const counts = new Map<string, number>();
    for (const ending of endings) counts.set(ending, (counts.get(ending) ?? 0) + 1);
    grew = false;
    for (const [index, way] of labels.entries()) {
      const length = lengths[index] ?? 1;
      if (counts.get(endings[index] ?? '') === 1 || length >= way.length) continue;
      lengths[index] = length + 1;
      grew = true;
    }
  }
  return lengths;
}
