import { DRAFT_HEADER } from '#shared/content/description/pages.ts';

/** Which draft this tab is filling in, for a site that gets no cookie from the service, and where in it the visitor is. */
export class VisitMemory {
  readonly #url: URL;
  readonly #key: string;
  #draft: string | undefined;

  constructor(url: URL) {
    const subject = [...url.searchParams].filter(([name]) => !isOfPlace(name) && name !== 'lang');
    this.#url = url;
    this.#key = `formsink ${url.origin}${url.pathname}?${new URLSearchParams(subject)}`;
    this.#draft = storage()?.getItem(this.#key) ?? undefined;
  }

  get headers(): Record<string, string> {
    return this.#draft === undefined ? {} : { [DRAFT_HEADER]: this.#draft };
  }

  /** The query of the place that the present entry of the browser's history stands for. */
  get place(): string | undefined {
    const query: unknown = history.state?.[this.#key];
    return typeof query === 'string' ? query : undefined;
  }

  keepDraft(id: string | undefined): void {
    this.#draft = id;
    if (id === undefined) storage()?.removeItem(this.#key);
    else storage()?.setItem(this.#key, id);
  }

  /** The history's state, with this place in it. */
  stateAt(query: string): object {
    return { ...history.state, [this.#key]: query };
  }

  urlOf(query: string = ''): URL {
    const url = new URL(this.#url);
    for (const name of [...url.searchParams.keys()].filter(isOfPlace)) url.searchParams.delete(name);
    for (const [name, value] of new URLSearchParams(query)) if (isOfPlace(name)) url.searchParams.set(name, value);
    return url;
  }
}

function isOfPlace(parameter: string): boolean {
  return parameter.startsWith('_');
}

// A sandboxed frame has none.
function storage(): Storage | undefined {
  try {
    return sessionStorage;
  } catch {
    return undefined;
  }
}
