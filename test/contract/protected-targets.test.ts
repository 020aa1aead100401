import { expect, test } from 'vitest';
import { SECRET, writeFolder } from '../support/project.ts';
import { startSink } from '../support/sink.ts';
import { startTarget } from '../support/target.ts';

const access = 'signedIn';
const SEND = { target: 'api', body: 'json' };
const ELSEWHERE = { target: 'other', body: 'json' };
const list = (url, more) => ({ source: `${url}/api/items`, profile: 'ibm.portal.atom', ...more });
const page = (url, more) => ({ ...list(url), record: `${url}/api/items/{id}`, methods: ['get', 'delete'], ...more });

/** The codes that an unsigned post gets for a write to the target `api`, and for a read from it. */
async function tryUnsigned(projectAt, api = {}) {
  const target = await startTarget();
  const { url } = target;
  const { forms = {}, targets, ...config } = projectAt(url);
  const sink = await startSink(
    writeFolder({
      'formsink.yaml': {
        secret: SECRET,
        forms: 'forms',
        identity: { jwks: `${url}/other/jwks`, issuer: url, audience: 'formsink' },
        targets: {
          api: { url: `${url}/api/`, ...api },
          other: { url: `${url}/other/`, allowUnsigned: true },
          ...targets,
        },
        ...config,
      },
      'forms/open.yaml': SEND,
      ...Object.fromEntries(Object.entries(forms).map(([name, form]) => [`forms/${name}.yaml`, form])),
    }),
  );
  target.reply = { body: '<a/>' };
  const answers = [
    await sink.post({ 'ddc.method': 'delete', 'ddc.uri.target': `${url}/api/items/1` }),
    await sink.post({
      'ddc.method': 'post',
      'ddc.uri.target': `${url}/other/x`,
      'ddc.uri.template': `${url}/api/items/1`,
    }),
  ];
  return [...answers.map(({ json }) => json.code ?? json.status), target.requests.length];
}

test.each([
  ['form', () => ({ forms: { f: { access, ...SEND } } })],
  ['form’s undo', () => ({ forms: { f: { access, steps: [{ name: 'a', send: ELSEWHERE, undo: { send: SEND } }] } } })],
  [
    'form’s read',
    () => ({ forms: { f: { access, steps: [{ name: 'a', read: { target: 'api', values: { id: 'id' } } }] } } }),
  ],
  ['form’s inner form', () => ({ forms: { f: { access, steps: [{ name: 'a', form: { name: 'open' } }] } } })],
  [
    'form’s record',
    () => ({
      forms: {
        f: { access, ...ELSEWHERE, fields: { a: {} }, prefill: { read: { target: 'api' }, values: { a: 'a' } } },
      },
    }),
  ],
  [
    'form’s options',
    (url) => ({
      lists: { l: list(url, { public: false }) },
      forms: { f: { access, ...ELSEWHERE, fields: { a: { options: { list: 'l' } } } } },
    }),
  ],
  [
    'form’s second target',
    (url) => ({ targets: { twin: { url: `${url}/api` } }, forms: { f: { access, ...SEND, target: 'twin' } } }),
  ],
  ['list', (url) => ({ lists: { l: list(url, { access }) } })],
  ['data page', (url) => ({ data: { d: page(url, { access }) } })],
  ['write to a public data page', (url) => ({ data: { d: page(url, { public: true, writeAccess: access }) } })],
])('the target of a protected %s is closed to unsigned posts, unless it says otherwise', async (_, project) => {
  expect(await tryUnsigned(project)).toEqual(['signature_required', 'signature_required', 0]);
  expect(await tryUnsigned(project, { allowUnsigned: true })).toEqual(['success', 'success', 3]);
});

test('a target that nothing protected uses stays open', async () => {
  const project = (url) => ({ lists: { l: list(url) }, forms: { f: { access, ...ELSEWHERE } } });
  expect(await tryUnsigned(project)).toEqual(['success', 'success', 3]);
});
