// saxes adds its handlers by computed name, which makes V8 keep the parser as a hash table, at a third of the speed.
// Defining them first prevents that. It assumes that saxes keeps each handler in the private member named below.
import type { SaxesParser } from 'saxes';

const HANDLER_SLOTS = ['error', 'doctype', 'openTag', 'closeTag', 'text', 'cdata', 'comment', 'pi'].map(
  (name) => `${name}Handler`,
);
const EMPTY_SLOT = { value: undefined, writable: true };

/** Call before the first `on`. */
export function reserveHandlerSlots(parser: SaxesParser<{ xmlns: true }>): void {
  for (const name of HANDLER_SLOTS) Object.defineProperty(parser, name, EMPTY_SLOT);
}
