import type { Generated, Kysely, OperationNodeSource, RawBuilder, Sql } from 'kysely';

export const DELIVERY_STATES = ['pending', 'delivered', 'failed', 'uncertain'] as const;
export type DeliveryState = (typeof DELIVERY_STATES)[number];
export const OPEN_STATES = ['pending', 'failed', 'uncertain'] as const;

/** Where mail stands in the place of a target's name. No target can have it. */
export const MAIL_TARGET = '@mail';

export const SUBMISSION_OUTCOMES = ['success', 'queued', 'failed', 'partial', 'uncertain'] as const;
export type SubmissionOutcome = (typeof SUBMISSION_OUTCOMES)[number];

/** How the name of a line begins: one for all writes to a URL, or one for a single delivery, whose id follows. */
export const SHARED_LINE = 'url:';
export const OWN_LINE = 'own:';

/** Times are milliseconds since 1970, on the database's clock. */
export interface Tables {
  formsink_version: { version: number };
  formsink_nonces: { id: string; expires_at: number };
  formsink_states: { id: string; sealed: string; size: number; expires_at: number };
  formsink_registry: { id: string; sealed: string; key_id: string; version: string; expires_at: number };
  formsink_rates: { client: string; count: number; expires_at: number };
  formsink_keys: {
    id: string;
    fingerprint: string;
    owner: string;
    lease_until: number;
    /** Sealed. Null while the first request is under way. */
    result: string | null;
    /** Sealed. What a repeat or an operator needs to go on. */
    journal: string | null;
    /** A digest of a named form's post as it came, which no edit of the form changes. */
    posted: string | null;
    /** Set while a flow has written and not succeeded. The key does not expire then. */
    form: string | null;
    created_at: number | null;
    /** The last owner whose half-done flow was logged. */
    reported_owner: string | null;
    /** Names the key that result and journal are sealed with. Null if that is not known. */
    key_id: string | null;
    expires_at: number;
  };
  /** The files of a flow's post, for as long as its key has a journal. */
  formsink_file_pieces: { id: string; position: number; key_id: string; sealed: string };
  formsink_drafts: {
    /** The hash of the draft's id. */
    id: string;
    form: string;
    /** A hash of the signed-in user whose it is. */
    owner: string | null;
    /** A hash of the user or address that it counts against. */
    client: string;
    /** The room that it takes. 0 once it is submitted. */
    size: number;
    key_id: string;
    sealed: string;
    expires_at: number;
  };
  formsink_draft_files: { id: string; file: string; key_id: string; sealed: string };
  formsink_deliveries: {
    seq: Generated<number>;
    id: string;
    target: string;
    form: string | null;
    method: string;
    /** Of the pending deliveries in one line, only the first has a due_at. */
    line: string;
    state: DeliveryState;
    due_at: number | null;
    /** How far along the retry schedule it is. */
    tries: number;
    lease: string | null;
    lease_until: number | null;
    /** JSON, with no visitor's text in it. */
    attempts: string;
    /** Names the key that payload and result are sealed with. */
    key_id: string;
    result: string;
    created_at: number;
    settled_at: number | null;
    /** Names the post that it came of, if its form keeps or mails. */
    post: string | null;
  };
  /** Apart from its delivery, which is rewritten with each attempt. */
  formsink_payloads: { id: string; sealed: string };
  formsink_submissions: {
    seq: Generated<number>;
    id: string;
    /** The same for a post and its repeats. */
    post: string;
    /** Another name for the post, by which a repeat finds it after the form has been edited. */
    posted: string | null;
    form: string;
    /** `uncertain` until one is recorded, which is all that is known if the process dies. */
    outcome: SubmissionOutcome;
    /** Set while the outcome follows the post's queued deliveries: what it is if one of them fails. */
    if_undelivered: SubmissionOutcome | null;
    /** How often an operator has sent it again. */
    resends: number;
    size: number;
    /** Names the key that its terms are made with, and the oldest that a part of it is sealed with. */
    key_id: string;
    created_at: number;
    expires_at: number;
    /** Short keyed hashes of its words. Null if there are too many. */
    terms: string | null;
  };
  /** A submission's content, result, reply and pieces of files. */
  formsink_submission_parts: { id: string; name: string; sealed: string };
}

/** An open database of either engine, or a transaction on one. */
export interface Database {
  readonly engine: 'sqlite' | 'postgres';
  readonly sql: Kysely<Tables>;
  /** Kysely's tag for SQL. Importing it would load Kysely in projects that never use their store. */
  readonly raw: Sql;
  /** The time that many milliseconds from now. Replicas' own clocks may disagree, so the database's counts. */
  now(offset?: number): RawBuilder<number>;
  /** A table with a row for each list, in `column1` and so on. A number needs a cast. */
  tableOf(rows: readonly (readonly (string | number | null)[])[]): OperationNodeSource;
  /** Inside a transaction: waits until no other holds this name. */
  lock(transaction: Kysely<Tables>, name: string): Promise<unknown>;
  /** Outside a transaction: clears what has been deleted out of the log, as far as a client can. */
  forgetDeleted(): Promise<unknown>;
  close(): Promise<void>;
}
