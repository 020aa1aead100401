import fc from 'fast-check';
import { expect, test } from 'vitest';
import { xmlFormat } from '../../shared/content/document/xml/xml-format.ts';
import { describeWith } from '../support/programs.ts';
import { seeded } from '../support/seeded.ts';
import { startXmllint } from '../support/xmllint.ts';

const NAMESPACES = new Map([
  ['p', 'urn:one'],
  ['q', 'urn:two'],
]);
// libxml2 2.9 sorts a text node before the descendants of the element ahead of it, so such results are compared as sets.
const SELECTS_TEXT = /(text|comment|node)\(\)/;
const one = fc.constantFrom;

// The document's prefixes differ from the expressions', and its default namespace comes and goes.
const { element } = fc.letrec((tie) => ({
  element: fc
    .tuple(
      one('a', 'a', 'b', 'x:a', 'y:b'),
      one('', '', '', ' xmlns="urn:one"', ' xmlns=""'),
      one('', ' k="1"', ' k="2" x:k="1"'),
      tie('content'),
    )
    .map(
      ([name, declaration, attributes, content]) => `<${name}${declaration} id="#"${attributes}>${content}</${name}>`,
    ),
  content: fc
    .array(
      fc.oneof(
        { maxDepth: 4, depthSize: 'xlarge' },
        one('t#', 't#<![CDATA[c]]>', '<!--c#-->'),
        tie('element'),
        tie('element'),
      ),
      { maxLength: 4 },
    )
    .map((parts) => parts.join('')),
}));
const documents = fc.array(element, { minLength: 2, maxLength: 4 }).map((parts) => {
  let count = 0;
  return `<r xmlns:x="urn:one" xmlns:y="urn:two" id="#">${parts.join('')}</r>`.replaceAll('#', () => ++count);
});

const axis = one(
  '',
  '',
  '',
  'descendant::',
  'descendant-or-self::',
  'parent::',
  'ancestor::',
  'ancestor-or-self::',
  'following-sibling::',
  'preceding-sibling::',
  'following::',
  'preceding::',
  'self::',
);
const predicate = one(
  ...[
    '',
    '',
    '',
    '[1]',
    '[2]',
    '[last()]',
    '[position() < 3]',
    '[position() mod 2 = 0]',
    '[@k]',
    '[@k = 1]',
    '[@k != @p:k]',
    '[not(*)]',
    '[a | p:a]',
  ],
  ...[
    '[@k][1]',
    '[2][@k]',
    '[count(@*) > 1]',
    '[@id > 5]',
    '[contains(., "t1")]',
    '[local-name() = "b"]',
    '[namespace-uri() = "urn:one"]',
    '[*/@k = ../@k]',
  ],
);
const step = fc.tuple(axis, one('a', 'b', '*', '*', 'p:a', 'p:*', 'q:b'), predicate).map((parts) => parts.join(''));
const ending = one('', '', '/@id', '/@*', '/@p:k', '/text()', '/text()[2]', '/comment()', '/node()[last()]', '/@k/..');
const path = fc
  .tuple(one('//*/', '//*/', '/r/', '//a/'), fc.array(step, { minLength: 1, maxLength: 3 }), ending)
  .map(([start, steps, end]) => start + steps.join('/') + end);
const union = fc.array(path, { minLength: 2, maxLength: 3 }).map((paths) => paths.join(' | '));
const expressions = fc.oneof(
  path,
  union,
  fc
    .tuple(
      union.filter((text) => !SELECTS_TEXT.test(text)),
      predicate,
    )
    .map(([paths, filter]) => `(${paths})${filter}`),
);

// Tells a node from every other, and is short enough for xmllint's shell to print whole.
const identity = (node) => `concat(name(${node}), "|", ${node}/@id, "|", ${node}/../@id, "|", string-length(${node}))`;

describeWith('xmllint', 'XPath', (xmllint) => {
  test('selects the same nodes as libxml2, in the same order', async () => {
    const ask = startXmllint(xmllint);
    let compared = 0;
    const check = async (xml, expression) => {
      const { top } = xmlFormat.compile(xml, { depth: 99, nodes: 1e5, field: 1 })();
      const evaluate = (from, text) => from.select({ expression: text, namespaces: NAMESPACES });
      const nodes = evaluate(top, expression);
      const ours = [String(nodes.length), ...nodes.map((node) => evaluate(node, identity('.'))[0].text())];
      // Its shell cuts long lines, so move to each node and ask there. Its short cut for a plain [1] misreads unions.
      const questions = [
        `xpath string(count(${expression}))`,
        ...nodes.flatMap((_, index) => [`cd (${expression})[position() = ${index + 1}]`, `xpath ${identity('.')}`]),
      ];
      const input = [...Array.from(NAMESPACES, (entry) => `setns ${entry.join('=')}`), ...questions, ''].join('\n');
      const output = await ask(xml, input);
      const theirs = Array.from(output.matchAll(/Object is a string : (.*)/g), ([, text]) => text);
      if (SELECTS_TEXT.test(expression)) expect(ours.sort()).toEqual(theirs.sort());
      else expect(ours).toEqual(theirs);
      compared += nodes.length;
    };
    await fc.assert(
      fc.asyncProperty(
        documents,
        expressions.filter((text) => text.length < 380),
        check,
      ),
      seeded(1000),
    );
    expect(compared).toBeGreaterThan(2000);
  });
});
