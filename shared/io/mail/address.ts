import { scalar } from '#shared/base/settings/value-schemas.ts';
import { readText } from '#shared/content/validation/text-types.ts';
export interface Mailbox {
  readonly address: string;
  readonly name?: string;
}

/** One address that can stand in a header as it is. Some servers would decode an encoded word in it to another. */
export function isMailAddress(text: string): boolean {
  return 'value' in readText(text, 'email') && !text.includes('=?');
}

/** `name@example.org`, or `Name <name@example.org>`. */
export const mailbox = scalar((text): Mailbox | undefined => {
  const [, name, address = text.trim()] = /^\s*"?([^<>"\p{Cc}]*?)"?\s*<(.*)>\s*$/u.exec(text) ?? [];
  return isMailAddress(address) ? { address, name: name || undefined } : undefined;
}, 'one e-mail address, such as owner@example.org');
