import { describe, expect, test } from 'vitest';
import { readWsdl } from '../../../shared/authoring/import/wsdl/read-wsdl.ts';
import { serveImported } from '../../support/import.ts';
import { outline, readWith } from '../../support/import-outline.ts';
import { element, holder, restriction, schemaOf, wsdlOf, XS } from '../../support/import-xml.ts';

const list = async (text, files) => (await readWith(readWsdl, { 'a.wsdl': text, ...files })).operations;
const read = async (options) => (await list(wsdlOf(options)))[0].read();
const outlined = async (options) => outline((await read(options)).body.root);
const BODY = '<soap:body use="literal"/>';
const OPEN = holder('Open', element('subject'));
const RESPONSE = holder('OpenResponse');

test('a document-style operation is an envelope for its port', async () => {
  const request = await read({ soap: 'soap12' });
  expect(outline(request.body.root)).toBe('Envelope: {Body: {Open: {subject: text}}}');
  expect(request).toMatchObject({
    service: { name: 'Desk', url: 'http://127.0.0.1:9/desk' },
    soapAction: 'urn:t/Open',
    creates: true,
    body: { root: { namespace: 'http://www.w3.org/2003/05/soap-envelope' } },
  });
});

test('an RPC call wraps the parts that its binding lists', async () => {
  const input = '<part name="a" type="xs:int"/><part name="b" type="xs:date"/><part name="c" element="t:Open"/>';
  const sent = '<soap:body use="literal" parts="c a" namespace="urn:rpc"/>';
  expect(await outlined({ style: 'rpc', input, sent })).toBe(
    'Envelope: {Body: {Open: {a: integer, Open: {subject: text}}}}',
  );
});

test('inline schemas find each other, in a WSDL that another imports', async () => {
  const other = `<xs:schema ${XS} targetNamespace="urn:o">${restriction('Size', 'xs:int', {})}</xs:schema>`;
  const types =
    schemaOf(
      '<xs:import namespace="urn:o" schemaLocation="was-here.xsd"/>',
      holder('Open', element('size', 'o:Size', 'xmlns:o="urn:o"')),
    ) +
    schemaOf(RESPONSE) +
    other;
  const entry = '<definitions xmlns="http://schemas.xmlsoap.org/wsdl/"><import location="b.wsdl"/></definitions>';
  const [operation] = await list(entry, {
    'b.wsdl': wsdlOf({ types }).replace('<types>', '<import location="a.wsdl"/>$&'),
  });
  const { body, schema } = await operation.read();
  expect(outline(body.root)).toContain('Open: {size: integer}');
  expect([...schema.files.keys()]).toEqual(['request.xsd', 'types-1.xsd']);
});

test('each operation is listed once, under a name of its own', async () => {
  const operation = (input) => `<operation name="Open"><input name="${input}" message="t:In"/></operation>`;
  const binding = (name, type, kind, operations) =>
    `<binding name="${name}" type="t:${type}"><binding xmlns="http://schemas.xmlsoap.org/wsdl/${kind}/"/>${operations}</binding>`;
  const both = operation('a') + operation('b');
  const more = [
    binding('Again', 'Desk', 'soap12', operation('a')),
    `<portType name="Web">${both}</portType>${binding('Web', 'Web', 'http', both)}`,
    `<portType name="Shop">${both}</portType>${binding('Shop', 'Shop', 'soap', both)}`,
  ].join('');
  expect((await list(wsdlOf({ more }))).map(({ name }) => name)).toEqual(['Desk.Open', 'Shop.Open', 'Shop.Open.2']);
});

describe('credentials', () => {
  const LOGIN = [element('UserName'), element('Password'), element('locale')];
  const withHeader = (name, declaration = '', more = '') => ({
    types: schemaOf(OPEN, RESPONSE, declaration),
    input: `<part name="parameters" element="t:Open"/><part name="h" element="${name}" ${more}/>`,
    sent: `<soap:header message="t:In" part="h" use="literal"/>${BODY}`,
  });

  test('in a header are secrets', async () => {
    expect(await outlined(withHeader('t:Auth', holder('Auth', ...LOGIN)))).toBe(
      'Envelope: {Header: {Auth: {UserName!: text, Password!: text, locale: text}}, Body: {Open: {subject: text}}}',
    );
  });

  test.each([
    ['SendLetter', 'UserName!: text, Password!: text, locale: text, apiKey!: text'],
    ['CreateUser', 'UserName: text, Password: text, locale: text, apiKey!: text'],
  ])("in the body of %s are secrets if they are the service's own", async (name, expected) => {
    const types = schemaOf(holder(name, ...LOGIN, element('apiKey')), holder(`${name}Response`));
    expect(await outlined({ name, types })).toContain(expected);
  });

  test.each([
    withHeader(
      'w:Security',
      '',
      'xmlns:w="http://docs.oasis-open.org/wss/2004/01/oasis-200401-wss-wssecurity-secext-1.0.xsd"',
    ),
    { inBinding: '<PolicyReference URI="#p"/>', more: '<Policy Id="p"><All><UsernameToken/></All></Policy>' },
  ])("of WS-Security are the target's", async (options) => {
    const { service, body } = await read(options);
    expect([service.auth, outline(body.root)]).toEqual([{ type: 'wsse' }, expect.not.stringContaining('Header')]);
  });
});

describe('a reply', () => {
  const responding = (...parts) => ({
    types: schemaOf(
      OPEN,
      holder('OpenResponse', ...parts),
      restriction('Ack', 'xs:token', { enumeration: ['Failure', 'Success'] }),
    ),
  });
  const errors = (...parts) => holder('Errors', ...parts).replace('"Errors"', '$& minOccurs="0" maxOccurs="9"');
  async function answer(options, content) {
    const { target, sink } = await serveImported(wsdlOf(options));
    const body = `<Envelope xmlns="http://schemas.xmlsoap.org/soap/envelope/"><Body><OpenResponse xmlns="urn:t">${content}</OpenResponse></Body></Envelope>`;
    target.reply = { headers: { 'content-type': 'text/xml' }, body };
    return (await sink.post({ subject: 'a' }, { path: '/forms/f' })).json;
  }

  test('gives its ids and its status, but no token', async () => {
    const { reply } = await read(
      responding(...['TicketID', 'remark', 'SessionId', 'Status'].map((name) => element(name))),
    );
    expect([...reply.get.keys()]).toEqual(['ticketId', 'status']);
  });

  const ACK = responding(element('Ack', 't:Ack'), errors(element('Message'), element('Severity')));
  const LIST = responding(errors(element('Message')));
  const FLAG = responding(element('Success', 'xs:boolean'));
  const MESSAGE = '<Errors><Message>Closed</Message></Errors>';
  test.each([
    [`<Ack>Success</Ack>${MESSAGE}`, { status: 'success' }, ACK],
    [`<Ack>Failure</Ack>${MESSAGE}`, { code: 'target_rejected', message: 'Closed' }, ACK],
    ['<Errors/>', { status: 'success' }, LIST],
    [MESSAGE, { code: 'target_rejected', message: 'Closed' }, LIST],
    ['<Success>true</Success>', { status: 'success' }, FLAG],
    ['<Success>false</Success>', { code: 'target_rejected' }, FLAG],
  ])('with %s is %j', async (content, expected, options) => {
    expect(await answer(options, content)).toMatchObject(expected);
  });

  test('with an error text that a success may fill too is left to the author', async () => {
    const { reply, notes } = await read(
      responding(element('ErrorCode'), element('ErrorMessage', 'xs:string', 'minOccurs="0"')),
    );
    expect([reply.errors, reply.failIf, notes]).toEqual([undefined, undefined, [expect.stringContaining('ErrorCode')]]);
  });
});

test.each([
  [/a\.wsdl:5: SOAP encoding/, wsdlOf({ sent: '<soap:body use="encoded"/>' })],
  [/:1: This is WSDL 2\.0/, '<description xmlns="http://www.w3.org/ns/wsdl"/>'],
  [/:1: It binds no operation to SOAP/, wsdlOf({ soap: 'http' })],
  [/:7: "gone\.wsdl"/, wsdlOf({ more: '<import location="gone.wsdl"/>' })],
  [/:2: No schema declares the element "Open"/, wsdlOf({ types: '' })],
  [/:5: The message "In" has no part "x"/, wsdlOf({ sent: '<soap:body parts="x"/>' })],
])('refuses with %s', async (message, text) => {
  await expect(list(text).then(([operation]) => operation.read())).rejects.toThrow(message);
});
