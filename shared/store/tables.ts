import type { Kysely, RawBuilder } from 'kysely';

/** Times are milliseconds since 1970, on the database's clock. */
export interface Tables {
  formsink_version: { version: number };
  formsink_nonces: { id: string; expires_at: number };
  formsink_states: { id: string; sealed: string; size: number; expires_at: number };
}

/** An open database of either engine. */
export interface Database {
  readonly engine: 'sqlite' | 'postgres';
  readonly sql: Kysely<Tables>;
  /** The time that many milliseconds from now. Replicas' own clocks may disagree, so the database's counts. */
  now(offset?: number): RawBuilder<number>;
}
