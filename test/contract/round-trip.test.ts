/** @module-tag slow */
import fc from 'fast-check';
import { SaxesParser } from 'saxes';
import { expect, test } from 'vitest';
import { forbiddenCharacter } from '../../shared/base/text/characters.ts';
import { seeded, textFrom } from '../support/seeded.ts';
import { op, startShop } from '../support/sink.ts';

const MARKUP = [
  '<',
  '>',
  '&',
  '"',
  "'",
  ']]>',
  ']]',
  '<!--',
  '-->',
  '<?',
  '</note>',
  '&amp;',
  '&#60;',
  '${value}',
  '$&',
  '$1',
  '\r',
  '\n',
  '\t',
  ' ',
  '\u0085',
  '\u2028',
  '\ufeff',
];
const legalText = textFrom(MARKUP).filter(
  (text) => text !== '' && !text.includes('\r\n') && forbiddenCharacter(text) === undefined,
);
const EVERYWHERE = '<line a="${value}">${value}<c><![CDATA[${value}]]></c></line>';

/** The document's tags and texts, as a parser sees them with no help from the code under test. */
function events(xml) {
  const seen = [];
  const addText = (text) => seen.push((typeof seen.at(-1) === 'string' ? seen.pop() : '') + text);
  const parser = new SaxesParser();
  parser.on('opentag', ({ name, attributes }) => seen.push({ name, ...attributes }));
  parser.on('closetag', () => seen.push(null));
  parser.on('text', addText);
  parser.on('cdata', addText);
  parser.write(xml).close();
  return seen;
}

test.each([
  ['set', 'note'],
  ['set', 'id'],
  ['set', 'noteText'],
  ['set', 'richNote', EVERYWHERE],
  ['addChild', 'order', EVERYWHERE],
  ['addPredecessor', 'note', EVERYWHERE],
  ['addSuccessor', 'note', EVERYWHERE],
])('any legal text survives %s on %s, and changes no structure', async (action, attribute, template) => {
  const { post, sent, target } = await startShop({ config: { limits: { rate: false } } });
  target.reply = ({ bytes }) => ({ body: bytes });
  const shape = JSON.stringify(events(await sent(op(action, attribute, 'VALUE', template))));
  await fc.assert(
    fc.asyncProperty(legalText, async (text) => {
      const read = action === 'set' ? attribute : 'lines';
      const { json } = await post({
        ...op(action, attribute, text, template),
        ...op('get', read),
        'ddc.passback.a': text,
      });
      const expected = JSON.parse(shape, (_, value) => (value === 'VALUE' ? text : value));
      expect(events(target.last.body.replace(/^.*\n/, ''))).toEqual(expected);
      expect([json.resultAttributeData[read], json.passbackData.a]).toEqual([template ? text + text : text, text]);
    }),
    seeded(100),
  );
});
