import { SinkError } from '#shared/base/result/errors.ts';
import { normaliseLineBreaks } from '#shared/base/text/characters.ts';
import { decodeDocument } from '#shared/base/text/charset.ts';
import { quote } from '#shared/base/text/wording.ts';
import { parsing } from '#shared/content/document/parsing.ts';
import type { Access, Resolver, Resource } from '#shared/io/resolver/resolver.ts';
import { splitUri } from '#shared/io/resolver/resolvers.ts';
import type { VisitorCredentials } from '#shared/io/target/request.ts';
import type { PostBudget } from './post-budget.ts';

/** Reads the URIs of one post, each of them once. */
export class UriReader {
  readonly #resolvers: ReadonlyMap<string, Resolver>;
  readonly #visitor: VisitorCredentials;
  readonly #budget: PostBudget;
  readonly #read = new Map<string, Resource>();

  constructor(resolvers: ReadonlyMap<string, Resolver>, visitor: VisitorCredentials, budget: PostBudget) {
    this.#resolvers = resolvers;
    this.#visitor = visitor;
    this.#budget = budget;
  }

  async resource(uri: string, trusted: boolean, subject: string, accept?: string): Promise<Resource> {
    // What was read on the author's word is not thereby open to the visitor.
    const key = `${trusted} ${uri}`;
    const resource =
      this.#read.get(key) ?? (await this.#resolve(uri, { trusted, accept, visitor: this.#visitor }, subject));
    this.#read.set(key, resource);
    this.#budget.takeBytes(resource.bytes.length);
    return resource;
  }

  async text(uri: string, trusted: boolean, subject: string): Promise<string> {
    const resource = await this.resource(uri.trim(), trusted, subject);
    return normaliseLineBreaks(parsing(subject, () => decodeDocument(resource)));
  }

  async #resolve(uri: string, access: Access, subject: string): Promise<Resource> {
    const { scheme, reference } = splitUri(uri);
    const resolver = this.#resolvers.get(scheme);
    if (resolver === undefined) {
      const cause =
        scheme === ''
          ? 'names no scheme, such as template:'
          : `uses the scheme ${quote(scheme)}, which is not allowed.`;
      throw new SinkError('uri_not_allowed', `${subject} ${cause}`);
    }
    this.#budget.takeUri();
    const resource = await resolver(reference, access).catch((error: unknown) => {
      throw error instanceof SinkError
        ? new SinkError(error.code, `${subject} cannot be read. ${error.message}`, error.details)
        : error;
    });
    if (resource !== undefined) return resource;
    // A URL's host is internal, and its query may hold a key.
    const shown = scheme.startsWith('http') ? URL.parse(uri)?.pathname : uri;
    throw new SinkError('template_not_found', `${subject} was not found: ${quote(shown ?? '')}.`);
  }
}
