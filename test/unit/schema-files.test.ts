import { symlinkSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { runCase } from '../../shared/authoring/cases/run-case.ts';
import { casesSchema } from '../../shared/authoring/cases/schema.ts';
import { inspectProject } from '../../shared/project/load.ts';
import { apiProject } from '../support/api.ts';
import { inspect, writeFiles, writeFolder } from '../support/project.ts';
import { BODY_FORM, ORDER_SCHEMA, ORDER_XML, TEMPLATE_FORM, TEMPLATE_PROJECT, VALID, xsd } from '../support/schemas.ts';
import { startTarget } from '../support/target.ts';

const load = (form, files = {}) =>
  inspect(
    apiProject('http://127.0.0.1:1', form, { ...TEMPLATE_PROJECT, files: { ...TEMPLATE_PROJECT.files, ...files } }),
  );
const withXml = (from, to) => ({ ...BODY_FORM, body: { xml: ORDER_XML.replace(from, to) } });
const TYPES = 'schemas/parts/types.xsd';

test.each([
  ['a body', BODY_FORM],
  ['a template', TEMPLATE_FORM],
  ['branches with conditions', withXml(/<(mail|phone)>/g, '<$1 fs:when="title == \'$1\'">')],
])('the samples for %s raise no false alarm', async (_, form) => {
  expect((await load(form)).problems).toEqual([]);
});

test.each([
  [{ ...BODY_FORM, schema: 'none.xsd' }, {}, /^forms\/f.yaml:\d+: schema: none.xsd does not exist/],
  [{ ...BODY_FORM, schema: '../order.xsd' }, {}, /is outside the project/],
  [{ ...BODY_FORM, body: 'json' }, {}, /schema: A schema is for XML/],
  [
    BODY_FORM,
    { [TYPES]: xsd('\n<xs:element name="a" type="b" c="d"/>') },
    /^schemas\/parts\/types.xsd:3: .*'c' is not allowed/,
  ],
  [BODY_FORM, { [TYPES]: xsd('<open>') }, /^schemas\/parts\/types.xsd:3: .*mismatch/],
  [BODY_FORM, { [TYPES]: xsd('<xs:include schemaLocation="gone.xsd"/>') }, /^schemas\/parts\/types.xsd:2: .*gone.xsd/],
  [
    BODY_FORM,
    { [TYPES]: `<!DOCTYPE s [<!ENTITY e SYSTEM "../../formsink.yaml">]>${xsd('')}` },
    /types.xsd:1: .*external entities/,
  ],
  [withXml('urn:shop', 'urn:other'), {}, /No values can make .* No matching global declaration/],
  [withXml('"1"', '"one"'), {}, /\/order\/@version: .*'one'/],
  [withXml(/town>/g, 'city>'), {}, /\/order\/address\/city: .*not expected/],
  [withXml('<town>${town}</town>', ''), {}, /\/order\/address: .*Missing child/],
  [withXml(/ sku="[^"]*"|<phone>.*/g, ''), {}, /'sku' is required/],
  [TEMPLATE_FORM, { 'templates/order.xml': '<order xmlns="urn:shop" a="1"><name/><address/></order>' }, /\/order\/@a:/],
])('check refuses mistake %$', async (form, files, message) => {
  expect((await load(form, files)).problems).toEqual([expect.stringMatching(message)]);
});

test('nothing is read from outside the project, or from the network', async () => {
  const outside = writeFolder(ORDER_SCHEMA);
  const server = await startTarget();
  for (const location of [join(outside, TYPES), `${server.url}/types.xsd`, 'link.xsd']) {
    const { folder } = await load(BODY_FORM, { [TYPES]: xsd(`<xs:include schemaLocation="${location}"/>`) });
    symlinkSync(join(outside, TYPES), join(folder, 'schemas/parts/link.xsd'));
    const { problems } = await inspectProject(join(folder, 'formsink.yaml'));
    expect(problems).toMatchObject([{ line: 2, message: expect.stringContaining('Failed to load') }]);
  }
  expect(server.requests).toEqual([]);
});

test('a schema is compiled once for all forms and reloads, until one of its files changes', async () => {
  const other = { target: 'api', ...BODY_FORM, schema: './schemas/order.xsd' };
  const { folder, config } = await load(BODY_FORM, { 'forms/g.yaml': other });
  const reload = async () => (await inspectProject(join(folder, 'formsink.yaml'))).config.forms.get('f').request.schema;
  const first = config.forms.get('f').request.schema;
  expect(config.schemaFiles).toEqual(Object.keys(ORDER_SCHEMA).map((path) => join(folder, path)));
  expect(config.forms.get('g').request.schema).toBe(first);
  expect(await reload()).toBe(first);

  writeFiles(folder, { [TYPES]: ORDER_SCHEMA[TYPES].replace('"5"', '"1"') });
  const document = Buffer.from('<order xmlns="urn:shop"><name>Ann</name></order>');
  const kinds = (schema) => schema.violationsOf(document).map(({ kind }) => kind);
  expect(kinds(await reload())).toEqual(['value', 'missing']);
  expect(kinds(first)).toEqual(['missing']);
});

test("a case that fails shows libxml2's words, for a step too", async () => {
  const { fields, ...send } = BODY_FORM;
  for (const form of [BODY_FORM, { fields, steps: [{ name: 'order', send: { target: 'api', ...send } }] }]) {
    const { config } = await load(form);
    const [example] = casesSchema.parse([
      {
        name: 'long',
        fields: { ...VALID, name: 'Annabel' },
        result: { status: 'success' },
      },
    ]);
    expect(await runCase(example, config.forms.get('f'), config)).toContainEqual(
      expect.stringMatching(/^\/order\/name: .*facet 'maxLength'/),
    );
  }
});
