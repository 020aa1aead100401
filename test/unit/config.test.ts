import { afterEach, expect, test, vi } from 'vitest';
import { inspect } from '../support/project.ts';

const TARGET = 'targets:\n  a:\n    url: http://a.example/\n';
const load = (yaml, more = {}) => inspect({ 'formsink.yaml': yaml, ...more });

afterEach(() => vi.unstubAllEnvs());

test('only targets is required, and the defaults are the documented ones', async () => {
  const { config } = await load(`${TARGET}limits:\norigins:`);
  const MB = 1024 * 1024;
  expect(config.settings).toMatchObject({
    store: 'sqlite:.formsink/store.db',
    limits: {
      body: 25 * MB,
      field: 5 * MB,
      fields: 2000,
      values: 10_000,
      depth: 256,
      response: 25 * MB,
      rate: { count: 600, perSeconds: 60 },
    },
    targets: { a: { methods: ['get', 'post', 'put', 'delete'], timeout: 15_000 } },
  });
});

test('the environment and secret files are read, as text and only once', async () => {
  vi.stubEnv('WORD', 'a: ${OTHER} #$&');
  vi.stubEnv('PORT', '9090');
  const yaml = `${TARGET}    auth: { type: basic, username: "\${file:user}", password: "\${WORD}$\${X}" }\nadmin: { port: "\${PORT}", token: 12345678x }`;
  const { config } = await load(yaml, { user: 'svc\r\n' });
  expect(config.settings).toMatchObject({
    admin: { port: 9090 },
    targets: { a: { auth: { username: 'svc', password: 'a: ${OTHER} #$&${X}' } } },
  });
});

test.each([
  ['a UTF-8 mark', (text) => `\ufeff${text}`, 0],
  ['UTF-16', (text) => Buffer.from(`\ufeff${text}`, 'utf16le'), 0],
  ['CRLF', (text) => text.replaceAll('\n', '\r\n'), 0],
  ['Windows-1252, with a warning', (text) => Buffer.from(text, 'latin1'), 1],
])('a file with %s is read', async (_, encode, warnings) => {
  const { config } = await load(encode(`${TARGET}    auth: { type: basic, username: a, password: größe }\n`));
  expect([config.settings.targets.a.auth.password, config.warnings.length]).toEqual(['größe', warnings]);
});

test.each([
  ['    timeuot: 1s', /targets\.a\.timeuot: Unknown key "timeuot"\. Did you mean "timeout"\?/],
  ['    timeout: 15', /Expected a time such as/],
  ['    methods: [get, psot]', /methods\[1\].*Did you mean "post"/],
  ['    auth: { type: digest }', /Expected basic, bearer/],
  ['    auth: { type: basic, username: a }', /auth\.password: This key is required/],

  ['    auth: { type: bearer, token: "${NO_SUCH_VARIABLE}" }', /NO_SUCH_VARIABLE is not set/],
  ['    headers: { A: "hush\\r\\nB: c" }', /^(?!.*hush).*one line/],
  ['    tls: { ca: none.pem }', /tls\.ca: The file does not exist/],
  ['  b: { url: "http://b.example", notApplied: [200] }', /notApplied.*400/],
  ['  b: { url: "http://b.example", delivery: queued, forward: { cookies: [a] } }', /cannot be queued/],
  ['    tls: { cert: a.pem }', /cert and key together/],
  ['  b: { url: "http://u:hush@b.example/" }', /^(?!.*hush).*under auth/],
  ['  b: { url: "http://*.org/" }', /wildcard/],
  ['  b: { url: b.example }', /http or https URL/],
  ['  a: {}', /Not valid YAML.*unique/],
  ['\tlimits: {}', /Not valid YAML/],
  ['limits: { body: lots }', /limits\.body: Expected a size/],
  ['limits: { rate: 0/min }', /Expected a rate/],
  ['origins: [https://a.example/page]', /Expected an origin/],
  ['secret: short', /at least 16/],
  ['secret: "${file:none}"', /none does not exist/],
  ['store: postgres://db/sink', /Set secret/],
  ['trustProxy: [proxy]', /address or a CIDR/],
  ['profiles: none', /none does not exist/],
  ['templates: .', /holds the configuration/],
  ['lists: { l: { source: "http://b.example/", profile: ibm.portal.atom } }', /inside a target/],
  ['lists: { l: { source: "http://a.example/{x}", profile: ibm.portal.atom } }', /no parameter "x"/],
  ['lists: { l: { source: "http://a.example/", profile: atom } }', /no profile "atom"/],
  ['resolvers: { data: { folder: x } }', /built in/],
  ['resolvers: { wcm: { target: b } }', /no target "b"/],
])('%s is a problem on its line', async (line, message) => {
  const { problems, config } = await load(TARGET + line);
  expect([config, problems[0]]).toEqual([undefined, expect.stringMatching(/^formsink\.yaml:4: /)]);
  expect(problems[0]).toMatch(message);
});

test('a UTF-8 file with one stray byte is not read as a code page', async () => {
  const { problems } = await load(Buffer.concat([Buffer.from(`# größe\n${TARGET}# `), Buffer.from([0xe9])]));
  expect(problems).toEqual([expect.stringMatching(/^formsink\.yaml:5: This line is not UTF-8/)]);
});

test('a list whose target has credentials must say whether it is public', async () => {
  const withList = (more) =>
    load(
      `${TARGET}    headers: { a: b }\nlists: { l: { source: "http://a.example/", profile: ibm.portal.atom${more} } }`,
    );
  expect((await withList('')).problems).toEqual([expect.stringMatching(/^formsink\.yaml:5: lists\.l: .*public: true/)]);
  expect((await withList(', public: true')).problems).toEqual([]);
});

test('problems in every file are listed together', async () => {
  const { problems } = await load('profiles: p\ntemplates: t\ntarget: {}', {
    'p/a.properties': 'a.ItemAttribute.x=[',
    't/a.xml': '<a>\n</b>',
    't/fragment.xml': '<atom:a>${value}</atom:a><b/>',
    't/note.txt': '<',
  });
  expect(problems.map((problem) => problem.split(': ')[0]).sort()).toEqual([
    'formsink.yaml:1',
    'formsink.yaml:3',
    'p/a.properties:1',
    't/a.xml:2',
  ]);
});

test.each([
  ['targets:\n  a:\n\turl: http://a.test\n    timeout: 1s', 'formsink.yaml:3: Not valid YAML: This line has a tab'],
  ['origins:\u00a0[]\ntargets: {}', 'formsink.yaml:1: Not valid YAML: This line has a no-break space'],
])('white space that cannot be seen is named as the cause: %j', async (text, expected) => {
  const { problems } = await inspect({ 'formsink.yaml': text });
  expect(problems).toContainEqual(expect.stringContaining(expected));
});

test("a tab in a block of text is not blamed for the file's other error", async () => {
  const { problems } = await inspect({ 'formsink.yaml': 'secret: |\n  a\n  \tb\ntargets: {' });
  expect(problems).toEqual([expect.stringMatching(/^formsink.yaml:4: Not valid YAML/)]);
});
