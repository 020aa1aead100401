import { expect, test, vi } from 'vitest';
import { NodeBudget } from '../../shared/content/document/budget.ts';
import { createDocument } from '../../shared/content/document/xml/dom.ts';
import { parseXml } from '../../shared/content/document/xml/parse.ts';
import { evaluateXPath } from '../../shared/content/document/xml/xpath.ts';
import { xpath } from '../../shared/content/document/xml/xpath-patch.ts';

const XML = `<a xmlns:x="urn:p" a="1" x:a="2" xml:lang="de">
  <a><b a="3"/><a a="4"><b/></a><b>text</b></a><?b?><!--b-->
  <b xmlns="urn:p" a="5"><a x:a="6"/><b xmlns=""><x:b/></b></b><div/><text/><a.b-c/>
</a>`;
const document = createDocument(parseXml(XML, { budget: new NodeBudget({ depth: 9, nodes: 99, field: 99 }) }));
const namespaces = new Map([
  ['p', 'urn:p'],
  ['declared', 'http://www.w3.org/2000/xmlns/'],
]);
const selector = (expression) => ({ expression, namespaces });

const NAMES = ['a', 'b', 'p:a', 'p:b', 'div', 'text', 'a.b-c'];
const STEPS = [...NAMES, '@a', '@p:a', '@xml:lang', '@xmlns', '@declared:x'];
const ROUTES = [...NAMES, ...STEPS.flatMap((first) => STEPS.map((second) => `${first}/${second}`)), 'a/a/b', '@a'];

test.each(['', './', '/', '//', './/'])("a path that starts with '%s' finds what the library does", (start) => {
  const contexts = evaluateXPath(selector('/ | //node() | //@* | /a/namespace::x'), document);
  const places = (nodes) => nodes.map((node) => contexts.indexOf(node));
  let found = 0;
  for (const route of ROUTES) {
    // Brackets change nothing, and leave it to the library.
    const [plain, bracketed] = [selector(start + route), selector(`(${start}${route})`)];
    for (const context of contexts) {
      const expected = places(evaluateXPath(bracketed, context));
      expect(places(evaluateXPath(plain, context)), start + route).toEqual(expected);
      found += expected.length;
    }
  }
  expect(found).toBeGreaterThan(30);
});

test.each([
  ['./p:b/@a', false],
  ['//p:b', false],
  ['a//b', true],
  ['//@a', true],
  ['a/b[1]', true],
  ['a/..', true],
  ['a/*', true],
])('whether %s is left to the library: %s', (expression, isLeft) => {
  const applyStep = vi.spyOn(xpath.PathExpr, 'applyStep');
  evaluateXPath(selector(expression), document);
  expect(applyStep.mock.calls.length > 0).toBe(isLeft);
  applyStep.mockRestore();
});
