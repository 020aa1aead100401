const SLOTS: Readonly<Record<string, RegExp>> = { 9: /\d/, S: /[A-Za-z]/, A: /[A-Za-z\d]/ };
const PUNCTUATION = /[\s()./+_-]/;

/** Lays typed text out in a mask. Text that does not fit comes back as it was: a mask never drops a letter or digit. */
export function applyMask(typed: string, mask: string): string {
  const rest = [...typed];
  let laidOut = '';
  for (const symbol of mask.replace('?', '')) {
    const slot = SLOTS[symbol];
    if (slot !== undefined) while (PUNCTUATION.test(rest[0] ?? '')) rest.shift();
    const [next] = rest;
    if (next === undefined) break;
    if (slot !== undefined && !slot.test(next)) return typed;
    laidOut += slot === undefined ? symbol : next;
    if (slot !== undefined || next === symbol) rest.shift();
  }
  return rest.every((character) => PUNCTUATION.test(character)) ? laidOut : typed;
}

/** What an empty masked field shows: __-___ for 99-999. */
export function maskPlaceholder(mask: string): string {
  return mask.replace('?', '').replace(/[9SA]/g, '_');
}
