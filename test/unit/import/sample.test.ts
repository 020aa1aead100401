import { expect, test } from 'vitest';
import { readJsonSample, readXmlSample } from '../../../shared/authoring/import/sample/read-sample.ts';
import { outline, outlineShape, readWith } from '../../support/import-outline.ts';

async function sample(reader, files) {
  const [{ name, read }] = (await readWith(reader, files)).operations;
  return { name, ...(await read()) };
}

test('JSON is typed by its values, and what some rows lack is optional', async () => {
  const { name, body } = await sample(readJsonSample, {
    'new order.json': `{ "zip": "01109", "id": 9223372036854775807, "price": 10, "rush": true, "note": null,
      "on": "2030-01-31", "at": "2030-01-31T09:05:00Z", "mail": "a@example.org", "tags": [], "grid": [[1]],
      "lines": [{ "sku": "A", "kg": 1, "gift": "x" }, { "sku": "B", "kg": 1.5 }] }`,
  });
  expect(name).toBe('new-order');
  expect(outlineShape(body.root.shape)).toBe(
    '{zip: text, id: integer, price: number, rush: boolean, note?: text, on: date, at: dateTime, mail: email, ' +
      'tags*: text, grid+: unfillable, lines+: {sku: text, kg: number, gift?: text}}',
  );
  expect(body.root.shape.parts()[1].shape.example).toBe('9223372036854775807');
});

test('XML keeps codes as text, and the order of elements that only later rows have', async () => {
  const { name, body } = await sample(readXmlSample, {
    'a.xml': `<order xmlns="urn:o" version="2" id="7"><place>01109</place><zip>10115</zip><rush>true</rush><note/>
      <line><sku>A</sku><fee currency="EUR">1.50</fee></line>
      <line><sku>B</sku><size>3</size><fee currency="EUR">2</fee></line></order>`,
  });
  expect([name, body.root.namespace]).toEqual(['order', 'urn:o']);
  expect(outline(body.root)).toBe(
    'order: {@version: "2", @id: integer, place: text, zip: text, rush: boolean, note?: text, ' +
      'line+: {sku: text, size?: integer, fee: {@currency: text, number}}}',
  );
});

test("a SoapUI envelope is read with its comments, and its credentials are no visitor's", async () => {
  const { name, body, service } = await sample(readXmlSample, {
    'a.xml': `<s:Envelope xmlns:s="http://schemas.xmlsoap.org/soap/envelope/" xmlns:d="urn:d">
      <s:Header><d:Security><d:Password>hunter2</d:Password></d:Security><d:Login><d:Token>t0k</d:Token></d:Login></s:Header>
      <s:Body><d:Open><subject>?</subject><!--Optional:--><text>?</text><!--Zero or more repetitions:--><tag>?</tag>
      <!--You have a CHOICE of the next 2 items at this level--><mail>?</mail><fax>?</fax><last>?</last></d:Open></s:Body>
      </s:Envelope>`,
  });
  expect([name, service.auth]).toEqual(['Open', { type: 'wsse' }]);
  expect(outline(body.root)).toBe(
    'Envelope: {Header: {Login: {Token!: text}}, ' +
      'Body: {Open: {subject: text, text?: text, tag*: text, (mail: text | fax: text), last: text}}}',
  );
});

test('what has no values is no sample', async () => {
  await expect(sample(readJsonSample, { 'a.txt': 'just words' })).rejects.toThrow(/a.txt:1: This is neither/);
});
