import type { IncomingHttpHeaders } from 'node:http';
import { percentDecodeText } from '#shared/base/text/percent.ts';
import { isSuccess, type Reply } from '../target/request.ts';

/** A shorter key could be any word, so it is only known by its parameter's name. */
const SHORTEST_ALONE = 8;
const PARAMETER = /[?&]([^?&=#\s<>"]+)=[^&#\s<>"]*/g;

/** An API key that travels in the query. No URL but the one on the wire has it. */
export class QueryKey {
  readonly #name: string;
  readonly #pair: string;
  readonly #spellings: readonly string[];

  constructor(name: string, key: string) {
    const encoded = encodeURIComponent(key);
    this.#name = name;
    this.#pair = `${encodeURIComponent(name)}=${encoded}`;
    // A redirect to a login page has the whole URL as a parameter, encoded once more.
    const spellings = key.length < SHORTEST_ALONE ? [this.#pair] : [key, encoded, encodeURIComponent(encoded)];
    this.#spellings = [...new Set(spellings)];
  }

  /** The other parameters keep their bytes. One of the key's name is dropped, since a visitor may have chosen it. */
  addTo(url: URL): URL {
    const pairs = url.search === '' ? [] : url.search.slice(1).split('&');
    const keyed = new URL(url);
    keyed.search = [...pairs.filter((pair) => !this.#isOwn(pair.split('=', 1).join())), this.#pair].join('&');
    return keyed;
  }

  /** Servers repeat the URL in links, and in messages such as "Cannot POST …". A record's own bytes are left alone. */
  removeFrom(reply: Reply, url: URL): Reply {
    const headers: IncomingHttpHeaders = {};
    for (const [name, value = ''] of Object.entries(reply.headers))
      headers[name] = Array.isArray(value) ? value.map((each) => this.#cleaned(each)) : this.#cleaned(value);
    const body = isSuccess(reply.status)
      ? reply.body
      : Buffer.from(this.#masked(reply.body.toString('latin1')), 'latin1');
    return { ...reply, url, headers, body };
  }

  #isOwn(name: string): boolean {
    return percentDecodeText(name.replaceAll('+', ' ')) === this.#name;
  }

  /** A link stays one that can be followed. */
  #cleaned(header: string): string {
    const withoutPair = header.replace(/\?[^#\s<>"]*/g, (query: string) =>
      query.replace(PARAMETER, (pair: string, name: string) => (this.#isOwn(name) ? '' : pair)).replace(/^&/, '?'),
    );
    return this.#masked(withoutPair);
  }

  #masked(text: string): string {
    return this.#spellings.reduce((masked, spelling) => masked.replaceAll(spelling, 'hidden'), text);
  }
}
