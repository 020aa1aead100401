import { wordsOf } from './names.ts';
import type { Condition, Field } from './outline.ts';
import { type FormPart, fieldsIn, partsOf, wayTo, weightOf } from './parts.ts';

const MOST_WITHOUT_PAGES = 20;
const FEWEST_ON_A_PAGE = 5;
const MOST_ON_A_PAGE = 15;
/** A part with this share of the form is what the form is about, so its own parts' titles leave it out. */
const MAIN_SHARE = 0.6;
const UNNAMED = 'General';

interface Section {
  /** None for the fields that stand right under the page's title. */
  readonly heading?: string;
  readonly fields: readonly Field[];
}

export interface Page {
  readonly title: string;
  /** The page is shown if any of these holds, and always if there is none. */
  readonly branches: readonly Condition[];
  readonly sections: readonly Section[];
}

/** None for a small form. It shortens the labels by what the titles and headings say. */
export function planPages(fields: readonly Field[]): Page[] | undefined {
  if (fields.length <= MOST_WITHOUT_PAGES) return undefined;
  const whole = partsOf(fields);
  const main = mainTrail(whole, weightOf(whole) * MAIN_SHARE);
  const parts = split(whole);
  const titles = numbered(parts.map((part) => titleOf(part, main)));
  return parts.map((part, index) => ({
    title: titles[index] ?? UNNAMED,
    branches: branchesOf(fieldsIn(part)),
    sections: sectionsOf(part, part.trail.length),
  }));
}

/** A part's own fields come first, which keeps each question before its branches. Small inner parts join them. */
function split(part: FormPart): FormPart[] {
  if (weightOf(part) <= MOST_ON_A_PAGE) return [part];
  const small = part.parts.filter((inner) => weightOf(inner) < FEWEST_ON_A_PAGE);
  const own = weightOf({ ...part, parts: small });
  const filler = part.parts.find(
    (inner) =>
      own > 0 &&
      own < FEWEST_ON_A_PAGE &&
      !small.includes(inner) &&
      own + weightOf(inner) <= MOST_ON_A_PAGE &&
      branchesOf(fieldsIn(inner)).length === 0,
  );
  const joining = part.parts.filter((inner) => inner === filler || small.includes(inner));
  return [
    ...spread({ ...part, parts: joining }),
    ...part.parts.filter((inner) => !joining.includes(inner)).flatMap(split),
  ];
}

/** Over pages of about the same size, with each inner part whole. */
function spread(part: FormPart): FormPart[] {
  const total = weightOf(part);
  const share = total / Math.ceil(total / MOST_ON_A_PAGE);
  const pages: FormPart[] = [];
  let before = 0;
  for (const piece of [...part.fields, ...part.parts]) {
    const index = Math.floor((before + weightOf(piece) / 2) / share);
    const page = pages[index] ?? { trail: part.trail, fields: [], parts: [] };
    pages[index] = page;
    if ('trail' in piece) page.parts.push(piece);
    else page.fields.push(piece);
    before += weightOf(piece);
  }
  return pages.flat();
}

function mainTrail({ trail, parts }: FormPart, least: number): FormPart['trail'] {
  const main = parts.find((part) => weightOf(part) >= least);
  return main ? mainTrail(main, least) : trail;
}

function titleOf({ trail }: FormPart, main: FormPart['trail']): string {
  const telling = trail.findIndex(({ name }, index) => name !== main[index]?.name);
  return wordsOf(trail.slice(telling)) || UNNAMED;
}

function numbered(titles: readonly string[]): string[] {
  return titles.map((title, index) => {
    const countIn = (some: readonly string[]): number => some.filter((each) => each === title).length;
    return countIn(titles) > 1 ? `${title}, part ${countIn(titles.slice(0, index + 1))}` : title;
  });
}

/** Those that earlier pages ask about, if every field is in one. */
function branchesOf(fields: readonly Field[]): Condition[] {
  const conditions = fields.flatMap(({ visible }) => visible ?? []);
  if (conditions.length < fields.length) return [];
  return [...new Set(conditions)].filter((each) => each.kind === 'answer' && !fields.includes(each.question));
}

/** The page's title says the first `titled` steps. An inner part with one field needs no heading. */
function sectionsOf({ trail, fields, parts }: FormPart, titled: number): Section[] {
  const isHeaded = (part: FormPart): boolean => fieldsIn(part).length > 1;
  const own = [...fields, ...parts.filter((part) => !isHeaded(part)).flatMap(fieldsIn)];
  for (const field of own) {
    const way = wayTo(field);
    field.label = wordsOf(way.slice(Math.min(trail.length, way.length - 1)));
  }
  const inner = parts.filter(isHeaded).flatMap((part) => sectionsOf(part, titled));
  return own.length > 0 ? [{ heading: wordsOf(trail.slice(titled)) || undefined, fields: own }, ...inner] : inner;
}
