import http from 'node:http';
import soap from 'soap';
import { describe, expect, test } from 'vitest';
import { formsink } from '../support/cli.ts';
import { exampleFiles, startExample } from '../support/examples.ts';
import { expectError } from '../support/sink.ts';
import { listenOn } from '../support/target.ts';

const PASSWORD = 'p<&>ss ${value} é';
const element = (name, child) =>
  `<s:element name="${name}"><s:complexType><s:sequence><s:element name="${child}" type="s:string"/></s:sequence></s:complexType></s:element>`;
const wsdl = (
  binding,
) => `<definitions xmlns="http://schemas.xmlsoap.org/wsdl/" xmlns:soap="http://schemas.xmlsoap.org/wsdl/${binding}/"
 xmlns:s="http://www.w3.org/2001/XMLSchema" xmlns:d="urn:desk" targetNamespace="urn:desk">
<types><s:schema targetNamespace="urn:desk" elementFormDefault="qualified">${element('Open', 'subject')}${element('OpenResponse', 'number')}</s:schema></types>
<message name="In"><part name="parameters" element="d:Open"/></message><message name="Out"><part name="parameters" element="d:OpenResponse"/></message>
<portType name="Desk"><operation name="Open"><input message="d:In"/><output message="d:Out"/></operation></portType>
<binding name="Desk" type="d:Desk"><soap:binding style="document" transport="http://schemas.xmlsoap.org/soap/http"/>
<operation name="Open"><soap:operation soapAction="urn:desk/Open"/><input><soap:body use="literal"/></input><output><soap:body use="literal"/></output></operation></binding>
<service name="Desk"><port name="Port" binding="d:Desk"><soap:address location="http://127.0.0.1/desk"/></port></service></definitions>`;

const detail = { reason: 'closed <today>', stack: 'at Desk.java:1' };
const VERSIONS = {
  1.1: {
    binding: 'soap',
    fault: { faultcode: 'soap:Client', faultstring: 'Not now', detail },
    code: 'soap:Client',
    headers: { soapaction: '"urn:desk/Open"', 'content-type': 'text/xml; charset=utf-8' },
  },
  1.2: {
    binding: 'soap12',
    fault: {
      Code: { Value: 'soap:Sender', Subcode: { Value: 'd:Closed' } },
      Reason: { Text: 'Not now' },
      Detail: detail,
    },
    code: 'd:Closed',
    headers: { 'content-type': 'application/soap+xml; action="urn:desk/Open"' },
  },
};

describe.each(Object.entries(VERSIONS))('SOAP %s', (_, { binding, fault, code, headers }) => {
  async function start({ passwordType = 'text', password = PASSWORD, timestamp = false, header = '' } = {}) {
    const seen = [];
    const nonces = new Set();
    const Open = ({ subject }, _callback, soapHeaders, request) => {
      seen.push({ subject, headers: request.headers, security: soapHeaders.Security });
      if (subject === 'fail') throw { Fault: { ...fault, statusCode: 500 } };
      return { number: 'T-1' };
    };
    const server = http.createServer();
    const port = await listenOn(server);
    const service = await new Promise((resolve) => {
      const options = {
        path: '/desk',
        services: { Desk: { Port: { Open } } },
        xml: wsdl(binding),
        forceSoap12Headers: binding === 'soap12',
      };
      const started = soap.listen(server, { ...options, callback: () => resolve(started) });
    });
    service.authenticate = ({ UsernameToken: { Username, Password, Nonce, Created } }) => {
      const fresh = !nonces.has(Nonce.$value) && nonces.add(Nonce.$value);
      const expected = passwordType === 'digest' ? soap.passwordDigest(Nonce.$value, Created, 'plain') : PASSWORD;
      return Boolean(fresh) && Username === 'web' && Password.$value === expected;
    };
    const files = exampleFiles('back-ends', 'SOAP');
    files['formsink.yaml'] = files['formsink.yaml'].replace(
      'type: wsse',
      `type: wsse, passwordType: ${passwordType}, timestamp: ${timestamp}`,
    );
    files['templates/ticket.xml'] = files['templates/ticket.xml'].replace('<soap:Body>', `${header}$&`);
    if (binding === 'soap12')
      files['templates/ticket.xml'] = files['templates/ticket.xml'].replace(
        /"http.*?"/,
        '"http://www.w3.org/2003/05/soap-envelope"',
      );
    const sink = await startExample(files, { SOAP_URL: `http://127.0.0.1:${port}/desk`, SOAP_PASSWORD: password });
    return { ...sink, seen, open: (subject) => sink.post({ subject }, { path: '/forms/ticket' }) };
  }

  test('carries its action and a token, which no preview shows', async () => {
    const { open, seen, folder } = await start();
    expect((await open('a <b> & é')).json).toMatchObject({ status: 'success', resultAttributeData: { number: 'T-1' } });
    expect(seen).toMatchObject([{ subject: 'a <b> & é', headers }]);
    expect((await formsink(folder, 'preview', 'ticket', 'subject=a')).stdout).toMatch(/^(?!.*Security).*<subject>a</s);
  });

  test('a digest is accepted each time, and a wrong password is not', async () => {
    const { open } = await start({ passwordType: 'digest', password: 'plain' });
    expect([(await open('a')).status, (await open('b')).status]).toEqual([200, 200]);
    const wrong = await start({ password: 'wrong' });
    expect([(await wrong.open('a')).json.status, wrong.seen]).toEqual(['error', []]);
  });

  test("the token joins the template's Security header, with a new Timestamp in front", async () => {
    const wss = 'http://docs.oasis-open.org/wss/2004/01/oasis-200401-wss-wssecurity';
    const header = `<soap:Header><Security xmlns="${wss}-secext-1.0.xsd"><BinarySecurityToken>kept</BinarySecurityToken>
      <UsernameToken><Username>old</Username></UsernameToken>
      <Timestamp xmlns="${wss}-utility-1.0.xsd"><Created>2001-01-01T00:00:00Z</Created></Timestamp></Security></soap:Header>`;
    const { open, seen } = await start({ header, timestamp: true });
    expect((await open('a')).status).toBe(200);
    const [{ security }] = seen;
    expect(Object.keys(security)).toEqual(['Timestamp', 'BinarySecurityToken', 'UsernameToken']);
    const { Created, Expires } = security.Timestamp;
    expect([Created, Date.parse(Expires) - Date.parse(Created)]).toEqual([security.UsernameToken.Created, 300_000]);
  });

  test('a fault gives its text, its code and the details that the form reads', async () => {
    const answer = await (await start()).open('fail');
    expectError(answer, 424, 'target_rejected', /^Not now$/);
    expect(answer.json.fault).toEqual({ code, details: { reason: 'closed <today>' } });
  });
});
