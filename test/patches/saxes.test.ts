import { setFlagsFromString } from 'node:v8';
import { SaxesParser } from 'saxes';
import { afterEach, describe, expect, test, vi } from 'vitest';
import { NodeBudget } from '../../shared/content/document/budget.ts';
import { parseXml } from '../../shared/content/document/xml/parse.ts';
import { reserveHandlerSlots } from '../../shared/content/document/xml/saxes-patch.ts';

setFlagsFromString('--allow-natives-syntax');
const isHashTable = new Function('object', 'return !%HasFastProperties(object)');
const parse = (xml) => parseXml(xml, { budget: new NodeBudget({ depth: 9, nodes: 99, field: 99 }) });

/** The parser that formsink made, and the events that it listens to. */
function observeParse() {
  const on = vi.spyOn(SaxesParser.prototype, 'on');
  parse('<a k="1">text</a>');
  return { parser: on.mock.contexts[0], events: on.mock.calls.map(([event]) => event) };
}

afterEach(() => vi.restoreAllMocks());

describe('the patch holds', () => {
  test('no handler adds a member to the parser', () => {
    const { parser } = observeParse();
    const unused = new SaxesParser({ xmlns: true });
    reserveHandlerSlots(unused);
    expect(Object.keys(parser)).toEqual(Object.keys(unused));
  });

  test('V8 does not keep the parser as a hash table', () => {
    expect(isHashTable(observeParse().parser)).toBe(false);
  });
});

describe('the patch is still needed: saxes alone', () => {
  test('adds a member for each handler', () => {
    const { events } = observeParse();
    const parser = new SaxesParser({ xmlns: true });
    const before = Object.keys(parser).length;
    for (const event of events) parser.on(event, () => {});
    expect(Object.keys(parser)).toHaveLength(before + events.length);
  });
});

describe('what parse.ts relies on', () => {
  test("an entity's text is passed on unchecked, so U+FFFF can mark it", () => {
    const [{ children }] = parse('<!DOCTYPE a [<!ENTITY e "<b/>">]><a>&e;</a>');
    expect(children).toMatchObject([{ kind: 'element', name: 'b' }]);
  });

  test('with position: false, a message has no position but the offset is still counted', () => {
    expect(() => parse('<a>\n <b></c></a>')).toThrow(
      expect.objectContaining({ message: 'Unexpected close tag.', position: { line: 2, column: 8 } }),
    );
  });
});
