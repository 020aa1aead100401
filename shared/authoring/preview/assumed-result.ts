import { type Result, successResult } from '#shared/base/result/result.ts';
import type { Scope } from '#shared/features/form/scope.ts';
import { requireRoomForFiles } from '#shared/features/mail/notification.ts';
import type { NamedForm } from '#shared/features/named-form/named-form.ts';
import type { Config } from '#shared/project/config.ts';

/** A form with no target succeeds, unless its files would be lost. */
export function resultWithoutTarget({ settings }: NamedForm, scope: Scope, { mail }: Config): Result {
  if (settings.keep === undefined) requireRoomForFiles(scope, mail?.settings.attachments ?? 0);
  return successResult();
}

/** For a request that is not sent. As in a flow's preview, 0 stands for each value of the reply. */
export function assumedSuccess({ results }: NamedForm): Result {
  return {
    ...successResult(),
    resultAttributeData: Object.fromEntries(Object.keys(results).map((name) => [name, '0'])),
  };
}
