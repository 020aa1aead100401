import { readFileSync, realpathSync, statSync } from 'node:fs';
import { fileURLToPath } from 'node:url';
import { messageOf } from '#shared/base/result/errors.ts';
import { describeFileError, isInside } from '#shared/base/settings/files.ts';
import type { Place } from '#shared/base/settings/problem.ts';
import { decodeDocument, type EncodedText } from '#shared/base/text/charset.ts';
import { MalformedError } from '#shared/base/text/position.ts';
import { quote } from '#shared/base/text/wording.ts';
import { refusal } from '../refusal.ts';
import { download } from './download.ts';
import { folderTreeOf } from './folder-tree.ts';

const MEGABYTE = 1024 * 1024;
/** For a description with all that it refers to. */
const MOST_MEGABYTES = 64;
const MOST_DOCUMENTS = 1000;

export interface SourceDocument {
  /** What its references start from. */
  readonly url: URL;
  /** Its path or URL, for a message. */
  readonly file: string;
  readonly text: string;
}

export interface Permissions {
  /** Whether it may refer to any host. */
  readonly fetch: boolean;
  /** A folder whose files it may refer to, besides its own. */
  readonly folder?: string;
}

/** Reads a description and what it refers to, each once, and only from where the user has allowed. */
export class Documents {
  readonly #entry: URL;
  readonly #permissions: Permissions;
  readonly #read = new Map<string, Promise<SourceDocument>>();
  #folders: readonly string[] | undefined;
  #room = MOST_MEGABYTES * MEGABYTE;

  constructor(entry: URL, permissions: Permissions) {
    this.#entry = entry;
    this.#permissions = permissions;
  }

  entry(): Promise<SourceDocument> {
    return this.#once(this.#entry, { file: nameOf(this.#entry), line: 1 }, 'It');
  }

  /** What `reference`, which stands at `place` in `from`, leads to. The same document is the same object. */
  async linked(reference: string, from: SourceDocument, place: Place): Promise<SourceDocument> {
    const subject = quote(reference);
    // Descriptions that were written on Windows have its separators.
    const url = URL.parse(reference.trim().replaceAll('\\', '/'), from.url.href);
    if (url === null) throw refusal(place, `${subject} is neither a path nor a URL.`);
    url.hash = '';
    const obstacle = this.#read.has(url.href) ? undefined : this.#obstacleTo(url, from);
    if (obstacle) throw refusal(place, `${subject} ${obstacle}`);
    return this.#once(url, place, subject);
  }

  #obstacleTo(url: URL, from: SourceDocument): string | undefined {
    if (this.#read.size >= MOST_DOCUMENTS) return `is one more than the ${MOST_DOCUMENTS} files that are read.`;
    if (url.protocol === 'http:' || url.protocol === 'https:')
      return this.#permissions.fetch || url.origin === this.#entry.origin
        ? undefined
        : 'is on the network. Give --fetch to read it from there, or save it beside the description and refer to that.';
    if (url.protocol !== 'file:' || url.host !== '') return 'is not a file here, nor an http or https URL.';
    if (from.url.protocol !== 'file:') return 'is a file, to which a description from the network may not refer.';
    if (/%(2f|00)/i.test(url.pathname)) return 'is not a valid path.';
    return this.#mayRead(fileURLToPath(url))
      ? undefined
      : "is outside the description's folder. Give --allow <folder> to have files read from there.";
  }

  #mayRead(path: string): boolean {
    const { folder } = this.#permissions;
    this.#folders ??= [folderTreeOf(fileURLToPath(this.#entry)), ...(folder ? [folder] : [])];
    // A link may lead out. What does not exist is judged by its path, and then reported as missing.
    const real = realPathOf(path);
    return this.#folders.some((each) => (real ? isInside(realPathOf(each) ?? each, real) : isInside(each, path)));
  }

  #once(url: URL, place: Place, subject: string): Promise<SourceDocument> {
    const document = this.#read.get(url.href) ?? this.#load(url, place, subject);
    this.#read.set(url.href, document);
    return document;
  }

  async #load(asked: URL, place: Place, subject: string): Promise<SourceDocument> {
    const { url, ...encoded } = await this.#bytesOf(asked).catch((error: unknown) => {
      throw refusal(place, `${subject} ${messageOf(error)}`);
    });
    this.#room -= encoded.bytes.length;
    const file = nameOf(url);
    try {
      return { url, file, text: decodeDocument(encoded) };
    } catch (error) {
      throw error instanceof MalformedError ? refusal({ file, line: error.position.line }, error.message) : error;
    }
  }

  /** It throws the end of a sentence. */
  async #bytesOf(url: URL): Promise<EncodedText & { url: URL }> {
    const tooLarge = `is too large: a description and what it refers to may have ${MOST_MEGABYTES} MB.`;
    if (url.protocol !== 'file:') return download(url, { limit: this.#room, tooLarge });
    let bytes: Buffer | string;
    try {
      const stats = statSync(url);
      // A device or a pipe might never end.
      if (!stats.isFile()) bytes = 'is not a file.';
      else bytes = stats.size > this.#room ? tooLarge : readFileSync(url);
    } catch (error) {
      bytes = `${describeFileError(error)}.`;
    }
    if (typeof bytes === 'string') throw new Error(bytes);
    return { url, bytes };
  }
}

// A URL's credentials are not shown.
function nameOf(url: URL): string {
  return url.protocol === 'file:' ? fileURLToPath(url) : url.origin + url.pathname + url.search;
}

function realPathOf(path: string): string | undefined {
  try {
    return realpathSync(path);
  } catch {
    return undefined;
  }
}
