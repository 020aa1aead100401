import { type DestinationStream, type Logger, pino } from 'pino';
import { systemCode } from '../result/errors.ts';

export function createLogger(destination?: DestinationStream): Logger {
  return pino(
    {
      base: undefined,
      timestamp: pino.stdTimeFunctions.isoTime,
      formatters: { level: (level) => ({ level }) },
    },
    destination,
  );
}

/** An unexpected error's kind and stack frames. Its message is left out, because it may quote a visitor's text. */
export function describeFailure(error: unknown): { kind: string; stack: string[] } {
  const trace = error instanceof Error ? (error.stack ?? '').replace(error.message, '') : '';
  return { kind: systemCode(error), stack: trace.match(/(?<=^ {4}at ).*/gm) ?? [] };
}

export function silentLogger(): Logger {
  return pino({ enabled: false });
}
