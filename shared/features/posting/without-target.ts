import type { Result } from '#shared/base/result/result.ts';
import { successResult } from '#shared/base/result/result.ts';
import type { MailServer } from '#shared/io/mail/server.ts';
import type { Scope } from '../form/scope.ts';
import { requireRoomForFiles } from '../mail/notification.ts';
import type { NamedForm } from '../named-form/named-form.ts';
/** A form with no target succeeds, unless its files would be lost. */
export function resultWithoutTarget(
  { settings }: NamedForm,
  scope: Scope,
  { mail }: { readonly mail?: MailServer },
): Result {
  if (settings.keep === undefined) requireRoomForFiles(scope, mail?.settings.attachments ?? 0);
  return successResult();
}
