import pLimit from 'p-limit';
import { SinkError, tooLarge } from '#shared/base/result/errors.ts';
import { withLogonOf } from '#shared/io/odata/sap-logon.ts';
import { findTarget } from '#shared/io/target/match.ts';
import { fetchDocument, type ListRead } from './fetch-document.ts';
import { baseAt } from './link-base.ts';
import { selectTexts } from './values.ts';

const AT_ONCE = 8;

/** What the profile's associated attributes find in one document. The document itself is not kept. */
interface Linked {
  /** By attribute, what its texts are relative to, if they are links. */
  readonly bases: ReadonlyMap<string, URL>;
  readonly texts: ReadonlyMap<string, readonly string[]>;
}

/** Fetches the documents that a list's items link to, each of them once. */
export class LinkedDocuments {
  readonly #read: ListRead;
  readonly #source: URL;
  readonly #limit = pLimit(AT_ONCE);
  readonly #fetched = new Map<string, Promise<Linked>>();

  /** `source` is where the list came from. */
  constructor(read: ListRead, source: URL) {
    this.#source = source;
    this.#read = read;
  }

  async open(link: string, base: URL): Promise<Linked> {
    const url = URL.parse(link.trim(), base.href);
    if (url === null) throw new SinkError('uri_not_allowed', 'The link is not a URL.');
    url.hash = '';
    const { links } = this.#read.needs.limits;
    if (!this.#fetched.has(url.href) && this.#fetched.size >= links)
      throw tooLarge('The list has too many links', 'links', links);
    const fetch = (): Promise<Linked> =>
      this.#read.visitor.memory?.borrowing(() => this.#fetch(url)) ?? this.#fetch(url);
    const linked = this.#fetched.get(url.href) ?? this.#limit(fetch);
    this.#fetched.set(url.href, linked);
    return linked;
  }

  async #fetch(url: URL): Promise<Linked> {
    const { list, needs } = this.#read;
    const target = findTarget([list.target, ...needs.targets.values()], url, 'get');
    const isOpen = target?.allowUnsigned && (!target.isProtected || list.settings.access !== undefined);
    // Whoever wrote the item chose its link, so it gets no other target's credentials unless the operator says so.
    if (target === undefined || !(target === list.target || isOpen || list.settings.follow.includes(target.name))) {
      throw new SinkError('uri_not_allowed', 'The link leads outside the targets that this list may read.');
    }
    const isSameService = target === list.target && target.settings.odata;
    const fetched = await fetchDocument(isSameService ? withLogonOf(this.#source, url) : url, target, this.#read);
    const [texts, bases] = [new Map<string, readonly string[]>(), new Map<string, URL>()];
    for (const attribute of list.profile.attributes.values()) {
      const { name, source } = attribute;
      if (fetched === undefined || source.kind !== 'associated') continue;
      texts.set(name, selectTexts(fetched.document.top, source.selector, attribute));
      bases.set(name, baseAt(fetched.document.top.select(source.selector)[0], fetched.base, this.#read));
    }
    return { bases, texts };
  }
}
