// got's `createNativeRequestOptions` leaves 20 kB for the full GC with each call on Node 20. Replacing it assumes that
// got calls it on the options that a handler passes on, and only hands the result to the `request` function.
// It also times each phase of a call with a dozen listeners, unless the request has `timings` already. Giving it empty
// ones assumes that got only passes them on.
// On Node 24 a writable stream stays until a full GC, with all that it refers to: 11 kB for each call. Emptying it
// assumes that got reads these members, once both directions have ended, only to report a late error.
import type { ClientRequest, RequestOptions } from 'node:http';
import type { Options, Request } from 'got';

const nothing = (): void => undefined;

const EMPTY = {
  response: undefined,
  _request: undefined,
  _requestOptions: undefined,
  _nativeResponse: undefined,
  _cancelTimeouts: nothing,
  _unproxyEvents: nothing,
};

export function withFewNativeOptions(options: Options): Options {
  return Object.assign(options, { createNativeRequestOptions });
}

export function untimed(request: ClientRequest): ClientRequest {
  return Object.assign(request, { timings: {} });
}

/** For a stream whose reply has been read to its end. `options` stand in for its own. */
export function empty(stream: Request, options: Options): void {
  if (!stream.writableFinished) return;
  Object.assign(stream.removeAllListeners().on('error', nothing), EMPTY, { options });
}

// The connector sets the rest.
function createNativeRequestOptions(this: Options): RequestOptions {
  return { method: this.method, headers: this.headers };
}
