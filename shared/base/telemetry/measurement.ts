import type { EventEmitter } from 'node:events';

/** Every text in it is a name from the configuration or a code of ours, so that labels are bounded. */
export type Measurement =
  | {
      readonly kind: 'submission';
      readonly form: string;
      readonly target: string;
      readonly code: string;
      readonly seconds: number;
    }
  | { readonly kind: 'attempt'; readonly target: string; readonly outcome: string; readonly seconds: number };

/** Whoever keeps metrics listens here. */
export type Measurements = EventEmitter<{ measured: [Measurement] }>;

export interface QueueReading {
  readonly target: string;
  readonly state: 'pending' | 'failed' | 'uncertain';
  readonly count: number;
  readonly oldestSeconds: number;
}

/** How many flows of a form are half done. */
export interface FlowReading {
  readonly form: string;
  readonly count: number;
}

export function isFailure(code: string): boolean {
  return code !== 'success' && code !== 'queued';
}
