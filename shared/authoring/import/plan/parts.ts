// The parts of a request as a visitor would see them, each with its fields.
import { withoutEchoes, wordsOf } from './names.ts';
import type { Field, Step } from './outline.ts';

/** A group with so many cells is a part by itself. */
const CELLS_OF_A_PART = 5;
/** Its rows cannot be spread over pages, so it counts for no more than one page. */
const HEAVIEST_GROUP = 12;

export interface FormPart {
  /** From the top of the request. */
  readonly trail: readonly Step[];
  readonly fields: Field[];
  readonly parts: FormPart[];
}

/** A question is in the part that its branches are in, or in one around that. */
export function partsOf(fields: readonly Field[]): FormPart {
  const whole: FormPart = { trail: [], fields: [], parts: [] };
  const homes = new Map<Field, readonly Step[]>();
  for (const field of fields) {
    const way = wayTo(field);
    const isPart = field.input.kind === 'group' && field.input.cells.length >= CELLS_OF_A_PART;
    const own = isPart ? way : way.slice(0, -1);
    const asked = (field.visible?.kind === 'answer' && homes.get(field.visible.question)) || [];
    const home = asked.every(({ name }, index) => name === own[index]?.name) ? own : asked;
    homes.set(field, home);
    home.reduce(innerPart, whole).fields.push(field);
  }
  return whole;
}

export function wayTo({ steps }: Field): Step[] {
  // As in Supplier party / Party / Name.
  const repeatsOuter = (step: Step, outer: Step | undefined): boolean =>
    outer !== undefined &&
    wordsOf([outer])
      .toLowerCase()
      .endsWith(` ${wordsOf([step]).toLowerCase()}`);
  return withoutEchoes(steps).filter((step, at, way) => at === way.length - 1 || !repeatsOuter(step, way[at - 1]));
}

export function fieldsIn({ fields, parts }: FormPart): Field[] {
  return [...fields, ...parts.flatMap(fieldsIn)];
}

/** About how many controls it shows. */
export function weightOf(piece: Field | FormPart): number {
  if ('trail' in piece) return fieldsIn(piece).reduce((sum, field) => sum + weightOf(field), 0);
  return piece.input.kind === 'group' ? Math.min(piece.input.cells.length, HEAVIEST_GROUP) : 1;
}

function innerPart(outer: FormPart, step: Step): FormPart {
  const known = outer.parts.find(({ trail }) => trail.at(-1)?.name === step.name);
  if (known) return known;
  const part: FormPart = { trail: [...outer.trail, step], fields: [], parts: [] };
  outer.parts.push(part);
  return part;
}
