import type { Measurement } from '#shared/base/telemetry/measurement.ts';

export type FromWorker =
  | { readonly listening: string }
  | { readonly measured: Measurement }
  /** A target's name. */
  | { readonly queued: string }
  | { readonly question: number; readonly address?: string };

/** Whether a client is past the rate limit. */
export interface RateAnswer {
  readonly question: number;
  readonly refusal?: { readonly message: string; readonly retryAfterSeconds?: number };
}
