import type { Reading } from './rules.ts';
import { withPlainSigns } from './tidy.ts';

const SCHEME = /^(https?|ftp):\/\//i;
// A name with a dot and a top-level domain, so that neither a word nor an e-mail address passes for one.
const BARE_ADDRESS = /^([\p{L}\p{M}\p{N}_-]+\.)+(\p{L}[\p{L}\p{M}]+|xn--[\w-]+)(:\d+)?([/?#]|$)/u;
const BARE_IPV4 = /^\d{1,3}(\.\d{1,3}){3}(:\d+)?([/?#]|$)/;

/** Reads a web address. One without a scheme gets https://. */
export function readUrl(typed: string): Reading {
  // A path may well hold a dash or a digit of any kind, so only what stands before it is made plain.
  const [, start = '', path = ''] = /^((?:[a-z]*:\/\/)*[^/?#]*)(.*)$/is.exec(typed) ?? [];
  // Pasted into a field that held a scheme already.
  let text = withPlainSigns(start).replace(/^(https?:\/\/)+(?=(https?|ftp):\/\/)/i, '') + path;
  const bare = text.replace(/^\/\//, '');
  if (BARE_ADDRESS.test(bare) || BARE_IPV4.test(bare)) text = `https://${bare}`;
  const rest = text.replace(SCHEME, '');
  const isSound = rest !== text && !/^(\/|https?:?\/|$)/i.test(rest) && !/[\s\\]/.test(text) && URL.canParse(text);
  return isSound ? { value: text } : { problem: 'url' };
}
