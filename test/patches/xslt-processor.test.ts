import { describe, expect, test } from 'vitest';
import { XmlParser, Xslt } from 'xslt-processor';
import { NodeBudget } from '../../shared/content/document/budget.ts';
import { parseXml } from '../../shared/content/document/xml/parse.ts';
import { transform } from '../../shared/features/data/xslt.ts';

const LIMITS = { depth: 9, nodes: 99, field: 99 };
const XML = '<a><b id="2">&amp;amp;</b><b id="1">x</b></a>';
const stylesheetOf = (body) => `<xsl:stylesheet version="1.0" xmlns:xsl="http://www.w3.org/1999/XSL/Transform">
  <xsl:key name="id" match="b" use="@id"/>
  <xsl:template match="b[. = '&amp;amp;']">matched</xsl:template>
  <xsl:template match="/"><r>${body}</r></xsl:template>
</xsl:stylesheet>`;

async function patched(body) {
  const stylesheet = parseXml(stylesheetOf(body), { budget: new NodeBudget(LIMITS) });
  return (await transform(XML, stylesheet, LIMITS)).text;
}

function plain(body) {
  const parser = new XmlParser();
  return new Xslt().xsltProcess(parser.xmlParse(XML), parser.xmlParse(stylesheetOf(body)));
}

// If the library stops decoding once more, the patch encodes too much, and the second case fails.
describe('the patch holds', () => {
  test.each([
    ['a no-break space is kept, and white space is not', '<i>\u00a0</i> <i/>', '<i>\u00a0</i><i/>'],
    [
      "the attributes of XSLT's elements are decoded once more",
      `<xsl:value-of select="'&amp;lt; &amp;#65; &amp;#x41;'"/>`,
      '&amp;lt; &amp;#65; &amp;#x41;',
    ],
    ["a template's match is not", '<xsl:apply-templates select="//b"/>', 'matchedx'],
    ["nor are other elements' attributes", '<i k="&amp;#65;"/>', '<i k="&amp;#65;"/>'],
    ['attributes are told from children', '<i><xsl:attribute name="k">1</xsl:attribute>x</i>', '<i k="1">x</i>'],
    [
      'the result is in order',
      '<xsl:for-each select="//b"><xsl:sort select="@id"/><xsl:copy-of select="."/>,</xsl:for-each>',
      '<b id="1">x</b>,<b id="2">&amp;amp;</b>,',
    ],
  ])('%s', async (_, body, expected) => {
    expect(await patched(body)).toBe(`<r>${expected}</r>`);
  });
});

describe('the patch is still needed: xslt-processor alone', () => {
  test('strips a no-break space', async () => {
    expect(await plain('<i>\u00a0</i>')).toBe('<r><i/></r>');
  });

  test('finds a key by a string but not by a node, which is why stylesheet.ts refuses that', async () => {
    expect(await plain(`<xsl:value-of select="count(key('id', string(//b/@id)))"/>`)).toBe('<r>1</r>');
    expect(await plain(`<xsl:value-of select="count(key('id', //b/@id))"/>`)).toBe('<r>0</r>');
  });
});
