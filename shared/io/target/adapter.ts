type Headers = Readonly<Record<string, string>>;
type Awaitable<Value> = Value | Promise<Value>;

/** A call on its way out. Header names are in lower case, and the target's credentials are not among them. */
interface AdapterRequest {
  /** The same for every attempt at one delivery. */
  readonly id: string;
  /** In upper case. */
  readonly method: string;
  readonly url: string;
  readonly headers: Headers;
  readonly body?: Buffer;
}

interface AdapterReply {
  readonly status: number;
  readonly headers: Headers;
  readonly body: Buffer;
}

/** A new body, and the headers that change with it. */
interface AdapterContent {
  readonly body: Uint8Array | string;
  readonly headers?: Headers;
}

/** The operator's code between formsink and one target. */
export interface Adapter {
  /** Before the first call, and again after it has failed. */
  initialise?(): Awaitable<void>;
  /** For a request that has a body. */
  encode?(request: AdapterRequest & { readonly body: Buffer }): Awaitable<AdapterContent | undefined>;
  /** After all encoding, so that a signature covers the bytes that are sent. */
  headers?(request: AdapterRequest): Awaitable<Headers | undefined>;
  /** For a reply that has a body. */
  decode?(reply: AdapterReply): Awaitable<AdapterContent | undefined>;
  /** When the service stops or reloads, if it was initialised. */
  finalise?(): Awaitable<void>;
}

/** A module's default export. It checks its options and throws if they are wrong, and starts nothing. */
export type AdapterFactory = (
  options: Readonly<Record<string, unknown>>,
  project: { readonly folder: string },
) => Adapter;
