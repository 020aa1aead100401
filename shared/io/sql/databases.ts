import { resolve } from 'node:path';
import { MAY_HAVE_ARRIVED, SinkError, systemCode, tooLarge } from '#shared/base/result/errors.ts';
import { describeDatabaseFailure } from '../store/connection-failure.ts';
import { TransportError } from '../target/request.ts';
import type { Answer, Command, Engine, Transaction } from './engine.ts';
import type { DatabaseSettings } from './schema.ts';

/** Commands for one transaction. */
export interface SqlJob {
  readonly database: string;
  readonly readOnly: boolean;
  readonly commands: readonly (Command & {
    /** What to fail with, undoing everything, if it finds or changes no row. */
    readonly ifNone?: SinkError;
  })[];
}

/** The configured databases. A driver is loaded when its first statement runs. */
export class Databases {
  readonly #settings: Readonly<Record<string, DatabaseSettings>>;
  readonly #folder: string;
  readonly #mostRows: number;
  readonly #engines = new Map<string, Promise<Engine>>();

  constructor(settings: Readonly<Record<string, DatabaseSettings>>, folder: string, mostRows: number) {
    this.#settings = settings;
    this.#folder = folder;
    this.#mostRows = mostRows;
  }

  timeoutOf(name: string): number {
    return this.#settings[name]?.timeout ?? 0;
  }

  /** It throws a SinkError. Only a TransportError with `maybeReceived` leaves open whether anything changed. */
  async run({ database, readOnly, commands }: SqlJob): Promise<Answer[]> {
    const [engine, transaction] = await this.#begin(database, readOnly);
    const mostRows = this.#mostRows;
    const answers: Answer[] = [];
    try {
      for (const command of commands) {
        const answer = await transaction.run(command, mostRows + 1);
        if (answer.rows.length > mostRows) throw tooLarge('The statement gives too many rows', 'rows', mostRows);
        if (answer.count === 0 && command.ifNone) throw command.ifNone;
        answers.push(answer);
      }
    } catch (error) {
      await transaction.rollback().catch(() => undefined);
      throw error instanceof SinkError ? error : explain(error, engine, false);
    }
    await transaction.commit().catch((error: unknown) => {
      throw explain(error, engine, !readOnly);
    });
    return answers;
  }

  async close(): Promise<void> {
    await Promise.allSettled(Array.from(this.#engines.values(), async (engine) => (await engine).close()));
    this.#engines.clear();
  }

  async #begin(name: string, readOnly: boolean): Promise<[Engine, Transaction]> {
    try {
      const opening = this.#engines.get(name) ?? this.#open(name);
      this.#engines.set(name, opening);
      const engine = await opening.catch((error: unknown) => {
        this.#engines.delete(name);
        throw error;
      });
      return [engine, await engine.begin(readOnly)];
    } catch (error) {
      throw new TransportError(
        'target_unreachable',
        'The database could not be reached.',
        describeDatabaseFailure(error),
        false,
      );
    }
  }

  async #open(name: string): Promise<Engine> {
    const { url = '', timeout = 0 } = this.#settings[name] ?? {};
    return url.startsWith('sqlite:')
      ? (await import('./sqlite-engine.ts')).openSqliteEngine(resolve(this.#folder, url.slice('sqlite:'.length)))
      : (await import('./postgres-engine.ts')).openPostgresEngine(url, timeout);
  }
}

// A driver's message names tables and quotes values, so visitors get its code alone.
function explain(error: unknown, engine: Engine, committing: boolean): SinkError {
  const refusal = engine.refusalOf(error);
  if (refusal === undefined) {
    const message = `The connection to the database broke.${committing ? ` ${MAY_HAVE_ARRIVED}` : ''}`;
    return new TransportError('target_unreachable', message, systemCode(error), committing);
  }
  const { code, ofValues, message } = refusal;
  const details = { reason: code, fault: { code, details: {} } };
  return ofValues
    ? new SinkError('target_rejected', message ?? 'The database refused the values.', details)
    : new SinkError('target_failed', 'The database could not run the statement. Nothing was changed.', details);
}
