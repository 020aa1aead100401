// saxes adds its handlers by computed name, which makes V8 keep the parser as a hash table, at a third of the speed.
// Setting them first by their plain names prevents that. It assumes that saxes keeps each in the private member below.
type Event = 'error' | 'doctype' | 'openTag' | 'closeTag' | 'text' | 'cdata' | 'comment' | 'pi';
type HandlerSlots = Partial<Record<`${Event}Handler`, undefined>>;

/** Call before the first `on`. */
export function reserveHandlerSlots(parser: object): void {
  const slots: HandlerSlots = parser;
  slots.errorHandler = undefined;
  slots.doctypeHandler = undefined;
  slots.openTagHandler = undefined;
  slots.closeTagHandler = undefined;
  slots.textHandler = undefined;
  slots.cdataHandler = undefined;
  slots.commentHandler = undefined;
  slots.piHandler = undefined;
}
