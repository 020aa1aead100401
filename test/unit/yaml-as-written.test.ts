import { join } from 'node:path';
import { expect, test } from 'vitest';
import { inspectProject } from '../../shared/project/load.ts';
import { inspect, writeFolder } from '../support/project.ts';

const CONFIG = 'forms: forms\ntargets:\n  api: { url: "http://a.example/" }\n';
const FORM = 'target: api\nbody: json\n';
const load = (form, config = CONFIG) => inspect({ 'formsink.yaml': config, 'forms/f.yaml': form });

test.each(['', '%YAML 1.1\n---\n', '%YAML 1.2\n---\n'])('text stays as written under the header %j', async (header) => {
  const values = ['TRUE', 'NO', 'on', '38', '01109', '1.10', '1e3', '0x1F', '12:30', '2026-02-01', 'NULL'];
  const { config, problems } = await load(
    `${header}${FORM}fields:\n  no: { label: 38, required: yes, options: [${values.join(', ')}] }\n`,
  );
  expect(problems).toEqual([]);
  const form = config.forms.get('f');
  expect(form.rules.get('no').format.values).toEqual(values);
  expect(form.settings.fields.no).toMatchObject({ label: '38', required: true });
});

test('a password of digits is text', async () => {
  const { config } = await load(
    FORM,
    'targets:\n  api: { url: "http://a.example/", auth: { type: basic, username: a, password: 0123 } }',
  );
  expect(config.settings.targets.api.auth.password).toBe('0123');
});

test('a key with no value, and a default that its field refuses, are warnings', async () => {
  const { problems, warnings } = await load(
    `${FORM}fields:\n  bare:\n  a:\n    required:\n  b: { type: integer, max: 5, default: 7 }\n`,
  );
  expect([problems, warnings]).toEqual([
    [],
    [
      expect.stringMatching(/f\.yaml:6: fields\.a\.required: This key has no value/),
      expect.stringMatching(/f\.yaml:7: fields\.b\.default: The field refuses its own default: Enter 5 or less/),
    ],
  ]);
});

test('a closing --- is no second document, but one with content is', async () => {
  expect((await load(`---\n${FORM}---\n# The end\n`)).problems).toEqual([]);
  expect((await load(`${FORM}---\nmethod: put\n`)).problems).toEqual([expect.stringMatching(/multiple documents/)]);
});

test('an anchor can be used for every field of a long form', async () => {
  const fields = Array.from({ length: 300 }, (_, index) => `  q${index}: *scale\n`).join('');
  const { config } = await load(`${FORM}fields:\n  first: &scale { options: [1, 2, 3] }\n${fields}`);
  expect(config.forms.get('f').rules.size).toBe(301);
});

test('formsink.yml is read where there is no formsink.yaml', async () => {
  const named = (name) => `targets:\n  ${name}: { url: "http://a.example/" }\n`;
  const targetsOf = async (files) => [
    ...(await inspectProject(join(writeFolder(files), 'formsink.yaml'))).config.targets.keys(),
  ];
  expect(await targetsOf({ 'formsink.yml': named('short') })).toEqual(['short']);
  expect(await targetsOf({ 'formsink.yml': named('short'), 'formsink.yaml': named('long') })).toEqual(['long']);
});

test.each([
  ['fields:\n\ta:\n\t\tlabel: A\n\t\trequired: true\n', 'a tab'],
  ['operations:\n  - action:\u00a0set\n    field: a\n', 'a no-break space'],
])('a space that cannot be seen is named, without the errors that follow from it: %j', async (yaml, kind) => {
  expect((await load(FORM + yaml)).problems).toEqual([
    `forms/f.yaml:4: Not valid YAML: This line has ${kind} where YAML needs plain spaces.`,
  ]);
});
