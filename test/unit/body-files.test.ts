import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { Ajv } from 'ajv';
import { expect, test } from 'vitest';
import { parse } from 'yaml';
import { apiProject } from '../support/api.ts';
import { ROOT } from '../support/cli.ts';
import { inspect } from '../support/project.ts';

const URL = 'http://127.0.0.1:1';
const FIELDS = 'fields: { a: {}, id: { hidden: true }, scan: { type: file }, lines: { fields: { sku: {} } } }';
const PROFILE = { 'profiles/p.properties': 'p.Type=BasicJSONSelection\np.ItemAttribute.a=a' };
const load = (form, { config, ...options } = {}) =>
  inspect(apiProject(URL, form, { ...options, config: { profiles: 'profiles', ...config }, files: PROFILE }));

test.each([
  ['body: { json: { v: "${b}" } }', /body\.json\.v: There is no field "b"/],
  ['body: { json: ["${item.sku}"] }', /body\.json\[0\]: There is an item only/],
  ['body: { json: [{ $each: lines, v: "${item.sky}" }] }', /Did you mean "sku"/],
  ['body: { json: [{ $each: a }] }', /neither a repeating group nor a step/],
  ['body: { json: { v: { $each: lines } } }', /entry of a list/],
  ['body: { json: [{ $when: "a +" }] }', /Not a valid condition/],
  ['body: { json: [{ $when: b }] }', /no field "b"/],
  ['body: { json: { "${a}": 1 } }', /cannot be part of a name/],
  ['body: { json: { v: "${a:int}" } }', /:number, :boolean and :string/],
  ['body: { json: { v: "${a" } }', /not closed/],
  ['body: { json: { v: "${a.filename}" } }', /no field/],
  ['body: { json: { v: "${user.sub}" } }', /needs a signed-in user/],
  [`body: { json: '{"v": "\${a}"}' }`, /as YAML, not inside quotes/],
  ['body: { xml: "<o>${lines}</o>" }', /cannot stand in text/],
  ['body: { xml: "<o><p></o>" }', /Ill-formed XML at its line 1/],
  [`body: { xml: '<o><p fs:for="lines"/></o>' }`, /no fs:for/],
  [`body: { xml: '<o fs:each="lines"/>' }`, /root always stands/],
  [`body: { xml: '<o xmlns="\${a}"/>' }`, /cannot be part of a name/],
  ['body: { text: "${a}:x", contentType: text/vcard }', /cannot be part of a name/],
  ['body: { file: "${a}" }', /not a field for one file/],
  ['body: { file: "x ${scan}" }', /one reference/],
  ['body: { json: {}, xml: <o/> }', /Give one of json, xml/],
  ['body: yaml', /json, form or multipart/],
  ['body: json\ntemplate: "data:,{}"', /either body, or a template/],
  ['soapAction: x\nbody: json', /body\.xml/],
  ['headers: { Host: x }', /sets this header itself/],
  ['headers: { X-A: "${scan}" }', /file cannot be part of a header/],
  ['reply: { get: { id: "//x:id" } }', /Unknown prefix "x": add it under namespaces/],
  ['reply: { failIf: "a..b" }', /not a valid/],
  ['reply: { failIf: "//a", errors: "a.[0]" }', /mixed/],
  ['prefill: { values: { a: a } }', /Give the form access, or say public: true/],
  ['prefill: { public: true }', /required, unless the form has template: self/],
  ['prefill: { public: true, values: { b: a } }', /no field "b"/],
  ['prefill: { public: true, values: { lines: a } }', /A group takes/],
  ['prefill: { public: true, values: { a: a }, read: { target: api, path: ["{a}"] } }', /only hidden fields/],
])('%s is a problem on its line', async (line, message) => {
  const { problems } = await load(`${line}\n${FIELDS}`);
  expect(problems).toEqual([expect.stringMatching(/^forms\/f\.yaml:3: /)]);
  expect(problems[0]).toMatch(message);
});

test.each([
  [{ items: 'a' }, /either items and values, or a profile/],
  [{ items: 'a', values: {}, method: 'report' }, /allows report/],
  [{ items: 'a', values: {}, body: '<a/>' }, /needs the method post/],
  [{ items: 'a', values: {}, paging: 'links' }, /link/],
  [{ items: 'a', values: {}, headers: { 'X-Api-Key': 'k' } }, /Anyone could read/],
  [{ items: 'a', values: {}, method: 'post', body: { json: ['${q:number}'] } }, /no parameter "q"/],
])('the list %j is a problem', async (list, message) => {
  const { problems } = await load('', { config: { lists: { all: { source: `${URL}/api/a`, ...list } } } });
  expect(problems).toEqual([expect.stringMatching(message)]);
});

const template = (uri, field = '{}', more = '') =>
  `template: '${uri}'\nprofile: p\nfields: { a: ${field}, on: { type: checkbox } }\noperations: [{ action: set, attribute: a, field: a${more} }]`;
const REQUIRED = '{ required: true }';
const URLENCODED = { target: { contentType: 'application/x-www-form-urlencoded' } };

test.each([
  [template('data:,{"a":"Sample"}'), {}, /When a post lacks a, the template's sample value "Sample" is sent/],
  [template('data:,{"a":7}', '{ required: true, visible: { when: on } }'), {}, /When a is not visible.*"7"/],
  [template('data:,{"a":"x"}', REQUIRED, ', when: on'), {}, /When the condition fails/],
  [template('data:,{"a":"x"}', REQUIRED), {}, undefined],
  [template('data:,{"a":""}'), {}, undefined],
  [template('data:,{"a":""}'), URLENCODED, /only labels the document, which is JSON. Use body.form/],
  [template('data:,{"a":""}'), { target: { contentType: 'text/xml' } }, /which is JSON/],
  [template('data:,{"a":""}'), { target: { contentType: 'application/vnd.api+json' } }, undefined],
  [template('data:,{"a":""}', '{}', ', template: "${name} ${value}"'), {}, /\$\{name\} is sent as it stands/],
  [template('data:,{"a":"","b":"${a}"}'), {}, /\$\{a\} is sent as it stands/],
  [template('self'), {}, /would blank that value. Give the form prefill/],
  [`${template('self')}\nprefill: { public: true }`, {}, undefined],
  [`${template('self', '{}', ', template: "x${value}"')}\nprefill: { public: true }`, {}, /under prefill.values/],
  ['body: json', URLENCODED, /only labels the document, which is JSON/],
  ['body: form', URLENCODED, undefined],
  ['body: { xml: <a/>, contentType: "text/xml; charset=iso-8859-1" }', {}, /sent as UTF-8/],
  ['body: { json: {} }\nfields: { a: {} }', {}, /No body sends this field/],
  ['', { config: { databases: { shop: { url: 'sqlite:shop.db' } } } }, /SQLite file shop.db does not exist/],
  [
    '',
    { config: { targets: { api: { url: URL }, other: { url: URL, ...URLENCODED.target } } } },
    /other.contentType: It only labels/,
  ],
])('%s with %j is accepted, with the warning %s', async (form, options, warning) => {
  const { config, problems } = await load(form, options);
  expect([problems, config.warnings.map(({ message }) => message)]).toEqual([
    [],
    warning ? [expect.stringMatching(warning)] : [],
  ]);
});

test.each([
  ['form', 'body: json', true],
  [
    'form',
    'body: { json: { a: [1, null] }, empty: keep }\nheaders: { X-A: 1 }\nreply: { statuses: [302], errors: { select: e, field: f } }',
    true,
  ],
  ['form', 'prefill: { values: { a: a, g: { items: g, values: { b: b } } } }', true],
  ['form', 'reply: { failif: a }', false],
  [
    'form',
    'pages: [{ title: { en: A }, description: B, when: a, fields: [a, [b, c], { paragraph: D }, { section: E, fields: [f, [g, h], { paragraph: I }] }] }]',
    true,
  ],
  ['form', 'review: true\ndrafts: { keep: 30d }\nconfirmation: { title: A, text: B, values: { id: C } }', true],
  ['form', 'drafts: {}', true],
  ['form', 'pages: [{ titel: A, fields: [a] }]', false],
  ['form', 'pages: [{ fields: [{ paragraf: A }] }]', false],
  ['form', 'pages: [{ fields: [{ section: A, feilds: [a] }] }]', false],
  ['form', 'drafts: { kep: 30d }', false],
  ['form', 'confirmation: { valeus: { id: A } }', false],
  ['test', '- { name: a, pages: [A], review: { B: c, D: [e, f] } }', true],
  [
    'formsink',
    'targets: {}\nlists: { a: { source: x, items: a, values: { b: b }, paging: { page: p }, body: <a/> } }',
    true,
  ],
  ['test', '- { name: a, prefilled: { a: b }, request: { body: { a: 1 } } }', true],
])('the %s schema for editors takes %j: %s', (name, yaml, isValid) => {
  const schema = JSON.parse(readFileSync(join(ROOT, `dist/schema/${name}.json`), 'utf8'));
  expect(new Ajv({ strict: false }).validate(schema, parse(yaml))).toBe(isValid);
});
