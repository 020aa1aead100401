import { PAGE_FIELD, RETURN_FIELD } from '#shared/content/description/pages.ts';

const CHECK_PARAMETER = '_check';

/** Where in a long form a visitor is, as the page's query says it. */
export interface Place {
  readonly at?: number | 'review' | 'saved' | 'done';
  /** Whether its errors are shown. */
  readonly isChecked?: boolean;
  /** Whether Next leads back to the end, past the pages that are done. */
  readonly isDetour?: boolean;
}

export function placeNamed(text: string | null | undefined): Place['at'] {
  if (text === 'review' || text === 'saved' || text === 'done') return text;
  return /^[1-9]\d{0,3}$/.test(text ?? '') ? Number(text) : undefined;
}

export function placeIn(query: URLSearchParams): Place {
  return {
    at: placeNamed(query.get(PAGE_FIELD)),
    isChecked: query.has(CHECK_PARAMETER),
    isDetour: query.has(RETURN_FIELD),
  };
}

/** A relative link, which keeps the rest of the query. */
export function linkTo({ at, isChecked, isDetour }: Place, query: URLSearchParams): string {
  const next = new URLSearchParams(query);
  const parameters = { [PAGE_FIELD]: at, [CHECK_PARAMETER]: isChecked && 1, [RETURN_FIELD]: isDetour && 1 };
  for (const [name, value] of Object.entries(parameters)) {
    if (value) next.set(name, String(value));
    else next.delete(name);
  }
  return `?${next}`;
}
