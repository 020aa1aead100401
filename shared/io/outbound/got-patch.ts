// got's `createNativeRequestOptions` leaves 20 kB for the full GC with each call on Node 20. Replacing it assumes that
// got calls it on the options that a handler passes on, and only hands the result to the `request` function.
// It also times each phase of a call with a dozen listeners, unless the request has `timings` already. Giving it empty
// ones assumes that got only passes them on.
import type { ClientRequest, RequestOptions } from 'node:http';
import type { Options } from 'got';

export function withFewNativeOptions(options: Options): Options {
  return Object.assign(options, { createNativeRequestOptions });
}

export function untimed(request: ClientRequest): ClientRequest {
  return Object.assign(request, { timings: {} });
}

// The connector sets the rest.
function createNativeRequestOptions(this: Options): RequestOptions {
  return { method: this.method, headers: this.headers };
}
