/** The draft that this tab is filling in, for a site that gets no cookie from the service. */
export class DraftMemory {
  readonly key: string;
  #id: string | undefined;

  constructor({ origin, pathname, searchParams }: URL) {
    const subject = [...searchParams].filter(([name]) => !name.startsWith('_') && name !== 'lang');
    this.key = `formsink ${origin}${pathname}?${new URLSearchParams(subject)}`;
    this.#id = storage()?.getItem(this.key) ?? undefined;
  }

  get id(): string | undefined {
    return this.#id;
  }

  set id(id: string | undefined) {
    this.#id = id;
    if (id === undefined) storage()?.removeItem(this.key);
    else storage()?.setItem(this.key, id);
  }
}

// A sandboxed frame has none.
function storage(): Storage | undefined {
  try {
    return sessionStorage;
  } catch {
    return undefined;
  }
}
