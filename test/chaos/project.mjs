// The project under test: one target for each kind of submission, and a form for most.
export const TIMEOUT = 1500;
export const REFUSED = 'refuse';

/**
 * Each is the name of a target and of its form; those without a form go through /ddc. A `shared` one writes to records
 * that other submissions write too, and one that `settles` names a read that tells whether its write arrived.
 */
export const KINDS = {
  orders: { target: { delivery: 'fallback', ordered: true } },
  ledger: { target: { delivery: 'queued', ordered: true } },
  stock: { target: { delivery: 'queued', ordered: true, idempotent: true }, form: post },
  prices: { target: { delivery: 'fallback', ordered: true }, form: replace, shared: true },
  lists: { target: { delivery: 'queued', ordered: true }, form: append, settles: true, shared: true, appends: true },
  tickets: { target: { delivery: 'fallback', ordered: false }, form: post, settles: true },
  notes: { target: { delivery: 'queued', ordered: false }, form: post, settles: true },
  shop: { target: { idempotent: true }, form: flow, isFlow: true },
  depot: { target: {}, form: flow, settles: true, isFlow: true },
};

const FIELDS = { place: { required: true }, number: { required: true }, text: { required: true } };
const reference = (name) => `\${${name}}`;
const BODY = { xml: `<entry>${reference('text')}</entry>` };

const settling = ({ settles }, path) => settles && { path, query: { number: '{number}' }, after: '1s' };

function post(target, kind) {
  return { target, path: ['{place}'], body: BODY, settle: settling(kind, ['{place}']) };
}

function replace(target, kind) {
  return { ...post(target, kind), method: 'put' };
}

function append(target, kind) {
  const operation = {
    action: 'addChild',
    attribute: 'text',
    field: 'text',
    template: `<entry>${reference('value')}</entry>`,
  };
  return {
    target,
    method: 'put',
    path: ['{place}'],
    template: 'self',
    profile: 'p',
    operations: [operation],
    settle: settling(kind, ['{place}']),
  };
}

// The target may refuse the second write, and the first is then taken back.
function flow(target, kind) {
  const send = (part) => ({ target, path: ['{number}', part], body: BODY, settle: settling(kind, ['{number}', part]) });
  return {
    steps: [
      { name: 'head', send: send('head'), undo: { send: { target, method: 'delete', path: ['{number}', 'head'] } } },
      { name: 'line', send: send('line'), onError: 'undo' },
    ],
  };
}

/** With `changed`, the secret is rotated, each form has another title and field, and targets are renamed or moved. */
export function projectFiles({ store, targetUrl, secrets }, changed) {
  const kinds = Object.entries(KINDS);
  // Two replicas that know a target by different names cannot keep one order for it.
  const renamed = changed ? ['notes', ...(store.startsWith('sqlite:') ? ['ledger'] : [])] : [];
  const targetOf = (name) => (renamed.includes(name) ? `new-${name}` : name);
  const targets = kinds.map(([name, { target, form }]) => [
    targetOf(name),
    {
      url: `${targetUrl}${changed && form && !renamed.includes(name) ? '/moved' : ''}/${name}/`,
      timeout: `${TIMEOUT}ms`,
      queueConcurrency: 4,
      retry: Array(200).fill('200ms'),
      ...target,
    },
  ]);
  const edits = changed ? { title: 'Changed', fields: { remark: {}, ...FIELDS } } : { fields: FIELDS };
  const forms = kinds.flatMap(([name, kind]) =>
    kind.form ? [[`f/${name}.yaml`, { ...edits, ...kind.form(targetOf(name), kind) }]] : [],
  );
  return {
    'formsink.yaml': {
      forms: 'f',
      profiles: 'p',
      templates: 't',
      secret: changed ? secrets.toReversed() : secrets,
      store,
      limits: { rate: false },
      targets: Object.fromEntries(targets),
    },
    'p/p.properties': 'p.ItemAttribute.text=.',
    't/entry.xml': '<entry/>',
    ...Object.fromEntries(forms),
  };
}
