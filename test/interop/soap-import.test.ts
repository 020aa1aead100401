// From the description that a running service gives, to what that service receives.
import http from 'node:http';
import { join } from 'node:path';
import soap from 'soap';
import { expect, test } from 'vitest';
import { importForm } from '../../shared/authoring/import/import-form.ts';
import { readDescription } from '../../shared/authoring/import/read-description.ts';
import { element, holder, schemaOf, wsdlOf } from '../support/import-xml.ts';
import { writeFolder } from '../support/project.ts';
import { expectError, startSink } from '../support/sink.ts';
import { listenOn } from '../support/target.ts';

const STYLES = {
  document: {
    types: schemaOf(
      holder('Open', element('subject'), element('due', 'xs:date')),
      holder('OpenResponse', element('number')),
    ),
  },
  rpc: {
    types: schemaOf(),
    input: '<part name="subject" type="xs:string"/><part name="due" type="xs:date"/>',
    output: '<part name="number" type="xs:string"/>',
  },
};
const FAULTS = {
  soap: { faultcode: 'soap:Client', faultstring: 'Not now' },
  soap12: { Code: { Value: 'soap:Sender' }, Reason: { Text: 'Not now' } },
};

test.each([
  ['document', 'soap', /^text\/xml/],
  ['document', 'soap12', /^application\/soap\+xml; action="urn:t\/Open"/],
  ['rpc', 'soap', /^text\/xml/],
  ['rpc', 'soap12', /^application\/soap\+xml/],
])('a form imported from a live %s service over %s calls it', { tags: 'slow' }, async (style, binding, type) => {
  const seen = [];
  const Open = (values, _callback, _headers, request) => {
    seen.push({ ...values, due: new Date(values.due), type: request.headers['content-type'] });
    if (values.subject === 'fail') throw { Fault: { ...FAULTS[binding], statusCode: 500 } };
    return { number: 'T-1' };
  };
  const server = http.createServer();
  const url = `http://127.0.0.1:${await listenOn(server)}/desk`;
  const xml = wsdlOf({ ...STYLES[style], style, soap: binding, url });
  const options = {
    path: '/desk',
    services: { Desk: { Port: { Open } } },
    xml,
    forceSoap12Headers: binding === 'soap12',
  };
  await new Promise((callback) => soap.listen(server, { ...options, callback }));

  const folder = writeFolder();
  const { operations } = await readDescription(new URL(`${url}?wsdl`), { fetch: false });
  const { remarks } = await importForm(operations[0], { config: join(folder, 'formsink.yaml'), source: 'desk' });
  expect(remarks).toEqual([]);
  const sink = await startSink(folder);
  const open = (subject) => sink.post({ subject, due: '2030-01-31' }, { path: '/forms/open' });

  expect((await open('a <b> & é')).json).toMatchObject({ status: 'success', resultAttributeData: { number: 'T-1' } });
  expect(seen).toEqual([{ subject: 'a <b> & é', due: new Date('2030-01-31'), type: expect.stringMatching(type) }]);
  expectError(await open('fail'), 424, 'target_rejected', /Not now/);
});
