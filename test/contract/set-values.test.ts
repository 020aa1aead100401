import { expect, test } from 'vitest';
import { apiProject, errorsOf, startApi } from '../support/api.ts';

import { inspect } from '../support/project.ts';

const XSI = 'xmlns:xsi="http://www.w3.org/2001/XMLSchema-instance"';
const OPTIONS = {
  config: { profiles: 'profiles', templates: 'templates' },
  files: {
    'profiles/p.properties': `
x.Name=xml
x.BeanListProviderID=ibm.portal.ddc.xml
x.ListItemSelection=/a
x.ItemAttribute.id=@id
x.ItemAttribute.b=b
j.Name=json
j.BeanListProviderID=ibm.portal.ddc.json
j.ListItemSelection=.
j.ItemAttribute.id=id
j.ItemAttribute.list=list
j.ItemAttribute.text=text
`,
    'templates/a.xml': `<a ${XSI}><b xsi:nil="true"/></a>`,
    'templates/a.json': '{"list":["sample"],"text":""}',
  },
};
const set = (attribute, more = {}) => ({ action: 'set', attribute, field: 'topic', ...more });
const inXml = (topic, more) => ({
  template: 'template:a.xml',
  profile: 'xml',
  fields: { topic },
  operations: [set('b', more)],
});
const TOPICS = { options: ['a', 'b', 'c'], multiple: true };

test.each(['topic', 'topic[]'])('set sends every box named %s that is ticked', async (name) => {
  const ticked = [
    [name, 'a'],
    [name, 'c'],
  ];
  const json = await startApi(
    { template: 'template:a.json', profile: 'json', fields: { topic: TOPICS }, operations: [set('list'), set('text')] },
    OPTIONS,
  );
  expect(await json.sent(ticked)).toBe('{"list":["a","c"],"text":"a, c"}');
  expect(await json.sent([[name, 'b']])).toBe('{"list":["b"],"text":"b"}');
  const xml = await startApi(inXml(TOPICS), OPTIONS);
  expect(await xml.sent(ticked)).toBe(`<a ${XSI}><b>a, c</b></a>`);
});

test('several files for one place are refused, and check warns of it', async () => {
  const form = inXml({ type: 'file', maxFiles: 2 });
  const { submit, target } = await startApi(form, OPTIONS);
  const topic = ['a', 'b'].map((filename) => ({ filename, bytes: 'x' }));
  expect(errorsOf(await submit({ topic }))).toEqual(['topic maxFiles: Choose just one file here.']);
  expect(target.requests).toEqual([]);
  expect((await inspect(apiProject(target.url, form, OPTIONS))).warnings).toEqual([
    expect.stringContaining('topic takes several files, and set has room for one'),
  ]);
});

test.each([
  ['date', '2026-02-01', '${value}T00:00:00Z', '2026-02-01T00:00:00Z'],
  ['number', '5', '${value} kg', '5 kg'],
])(
  'an empty %s does not go through its template, and only a value clears xsi:nil',
  async (type, value, template, filled) => {
    const { sent } = await startApi(inXml({ type }, { template }), OPTIONS);
    expect(await sent({ topic: value })).toBe(`<a ${XSI}><b>${filled}</b></a>`);
    expect(await sent({ topic: '' })).toBe(`<a ${XSI}><b xsi:nil="true"/></a>`);
  },
);
