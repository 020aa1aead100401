import type { Result } from '#shared/base/result/result.ts';
import { hideSecrets } from '#shared/content/body/secrets.ts';
import type { OutboundRequest } from '#shared/io/target/request.ts';

/** A reply's text without the secrets that the request's body had. A target may quote what it has refused. */
export function censored(text: string, { secrets: slots = [], target }: OutboundRequest): string {
  const sent = Object.entries(target.settings.secrets).filter(([name]) => slots.some((slot) => slot.name === name));
  return sent.reduce((rest, [, value]) => hideSecrets(rest, value), text);
}

export function censoredFailure(result: Result, request: OutboundRequest): Result {
  if (request.secrets === undefined) return result;
  const { message, errors, fault } = result;
  const details = Object.entries(fault?.details ?? {}).map(([name, value]) => [name, censored(value, request)]);
  return {
    ...result,
    message: message && censored(message, request),
    errors: errors?.map((error) => ({ ...error, message: censored(error.message, request) })),
    fault: fault && { code: censored(fault.code, request), details: Object.fromEntries(details) },
  };
}
