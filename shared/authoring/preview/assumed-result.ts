import { type Result, successResult } from '#shared/base/result/result.ts';
import type { NamedForm } from '#shared/features/named-form/named-form.ts';

/** For a request that is not sent. As in a flow's preview, 0 stands for each value of the reply. */
export function assumedSuccess({ results }: NamedForm): Result {
  return {
    ...successResult(),
    resultAttributeData: Object.fromEntries(Object.keys(results).map((name) => [name, '0'])),
  };
}
