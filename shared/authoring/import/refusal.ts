import { ConfigError, type Place } from '#shared/base/settings/problem.ts';

/** Why a description cannot be imported, and where it says so. */
export function refusal({ file, line }: Place, message: string): ConfigError {
  return new ConfigError([{ file, line, message }]);
}
