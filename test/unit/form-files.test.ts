import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { Ajv } from 'ajv';
import { expect, test } from 'vitest';
import { parse } from 'yaml';
import { ROOT } from '../support/cli.ts';
import { inspect, orderProject } from '../support/project.ts';

const FORM = { target: 'shop', template: 'template:order.xml', profile: 'order' };
const load = (yaml) => inspect({ ...orderProject('http://127.0.0.1:1', { forms: 'forms' }), 'forms/a.yaml': yaml });
/** A form whose last line is the given one. */
const endingIn = (line) =>
  [...Object.entries(FORM).map((entry) => entry.join(': ')), 'fields: { a: {} }']
    .map((each) => (each.split(':')[0] === line.split(':')[0] ? '' : each))
    .join('\n')
    .concat('\n', line);

test.each([
  ['target: shpo', /Did you mean "shop"/],
  ['method: patch', /does not allow patch/],
  ['profile: none', /no profile "none"/],
  ['template: template:none.xml', /not found/],
  ['template: file:order.xml', /not allowed/],
  ['path: [a, ".."]', /path\[1\].*one segment/],
  ['path: [a/b]', /no slash/],
  ['path: ["{b}"]', /no field "b"/],
  ['redirect: //other.example', /origins/],
  ['messages: { requird: x }', /Did you mean "required"/],
  ['messages: { required: "Use {digits}" }', /ICU/],
  ['title: { english: A }', /language such as/],
  ['operations: [{ action: set, attribute: nite, field: a }]', /Did you mean "note"/],
  ['operations: [{ action: set, attribute: note, field: b }]', /no field "b"/],
  ['operations: [{ action: set, attribute: note }]', /either field or value/],
  ['operations: [{ action: get, attribute: id, when: "b" }]', /no field "b"/],
  ['operations: [{ action: addChild, attribute: order, field: a }]', /would let a visitor write XML/],
  ['operations: [{ action: set, attribute: richNote, field: a }]', /would let a visitor write XML/],
  [
    'operations: [{ action: set, attribute: id, field: a }, { action: set, attribute: missing, field: a }]',
    /operations\[1\].*selects nothing/,
  ],
  ['operations: [{ action: addChild, attribute: order, field: a, template: "<a>" }]', /ill-formed/],
  ['fields: { a: { type: emial } }', /Did you mean "email"/],
  ['fields: { a: { maxlength: 3 } }', /Did you mean "maxLength"/],
  ['fields: { a: { type: email, places: 2 } }', /does not go with the type email/],
  ['fields: { a: { options: { list: none } } }', /no list "none"/],
  ['fields: { a: { type: choice } }', /needs options/],
  ['fields: { a: { type: number, min: 5, max: 1 } }', /below min/],
  ['fields: { a: { type: date, min: 1.1.2020 } }', /Expected a date/],
  ['fields: { a: { type: date, format: DD.MM.YY } }', /YYYY/],
  ['fields: { a: { pattern: "a)(b" } }', /regular expression/],
  ['fields: { a: { required: { when: "a +" } } }', /Not a valid condition/],
  ['fields: { a: { visible: { when: b } }, b: { visible: { when: a } } }', /depends on itself/],
  ['fields: { _gotcha: {} }', /starts with a letter/],
])('%s is a problem on its line', async (line, message) => {
  const { problems } = await load(endingIn(line));
  expect(problems[0]).toMatch(/^forms\/a\.yaml:5: /);
  expect(problems[0]).toMatch(message);
});

test('a field that goes nowhere gets a warning', async () => {
  const { config } = await load(endingIn('fields: { a: , consent: { type: checkbox } }'));
  expect(config.warnings.map(({ message }) => message)).toEqual([
    expect.stringMatching(/^fields\.a: No operation sends/),
  ]);
});

test('values that YAML would take for other numbers stay as written', async () => {
  const { config } = await load(
    endingIn('fields: { a: { options: [01109, 1.10, 1e3, 7], mask: null }, b: { mask: 99999999999999999999 } }'),
  );
  const { rules } = config.forms.get('a');
  expect([rules.get('a').format.values, rules.get('b').mask]).toEqual([['01109', '1.10', '1e3', '7'], '9'.repeat(20)]);
});

test.each([
  ['formsink', 'formsink.yaml'],
  ['form', 'forms/ticket.yaml'],
  ['test', 'forms/ticket.test.yaml'],
  ['form', 'forms/comment.yaml'],
  ['test', 'forms/comment.test.yaml'],
])("the JSON Schema %s accepts the starter's file, and not a misspelt key", (name, file) => {
  const validate = new Ajv({ strict: false, unicodeRegExp: true }).compile(
    JSON.parse(readFileSync(join(ROOT, `dist/schema/${name}.json`), 'utf8')),
  );
  const text = readFileSync(join(ROOT, 'templates', file), 'utf8');
  expect([validate(parse(text)), validate.errors]).toEqual([true, null]);
  expect(validate(parse(text.replace(/^( *)(templates|template|reply):/m, '$1typo:')))).toBe(false);
});

test.each([
  [{}, [expect.stringMatching(/fields.a.options: The parameter shop is missing/)]],
  [{ shop: 7 }, []],
])(
  "options from a list that takes a claim are checked for the list's other parameters: %j",
  async (parameters, expected) => {
    const url = 'http://127.0.0.1:1/api';
    const source = `${url}/{shop}/{user.number:int}`;
    const config = {
      forms: 'forms',
      identity: { jwks: `${url}/keys`, issuer: 'i', audience: 'a' },
      lists: { mine: { source, profile: 'order', access: 'signedIn', parameters: { shop: {} } } },
    };
    const form = { ...FORM, access: 'signedIn', fields: { a: { options: { list: 'mine', parameters } } } };
    const { problems } = await inspect({ ...orderProject('http://127.0.0.1:1', config), 'forms/a.yaml': form });
    expect(problems).toEqual(expected);
  },
);
