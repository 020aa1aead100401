// The project under test: a target and a form for most kinds of submission.
export const TIMEOUT = 1500;
export const REFUSED = 'refuse';

const OWNER = 'owner@example.org';
const KEEPS = { keeps: true, notifies: [OWNER] };

/**
 * Each is the name of a target and of its form; those without a form go through /ddc. A `shared` one writes to records
 * that other submissions write too, and one that `settles` names a read that tells whether its write arrived.
 * One that `keeps` also `notifies` those addresses of a post with an e-mail address, and one that `thanks` sends a receipt.
 */
export const KINDS = {
  orders: { target: { delivery: 'fallback', ordered: true } },
  ledger: { target: { delivery: 'queued', ordered: true } },
  stock: { target: { delivery: 'queued', ordered: true, idempotent: true }, form: post, ...KEEPS, thanks: true },
  prices: { target: { delivery: 'fallback', ordered: true }, form: replace, shared: true },
  lists: { target: { delivery: 'queued', ordered: true }, form: append, settles: true, shared: true, appends: true },
  tickets: { target: { delivery: 'fallback', ordered: false }, form: post, settles: true, ...KEEPS },
  notes: { target: { delivery: 'queued', ordered: false }, form: post, settles: true },
  shop: { target: { idempotent: true }, form: flow, isFlow: true },
  depot: { target: {}, form: flow, settles: true, isFlow: true, ...KEEPS, thanks: true },
  sales: { target: {}, form: post, ...KEEPS },
  contact: { form: () => ({}), keeps: true, notifies: [OWNER, 'deputy@example.org'] },
};

export const addressOfVisitor = (number) => `visitor-${number}@example.org`;

export function numberOfVisitor(address) {
  const digits = /^visitor-(\d+)@/.exec(address)?.[1];
  return digits && Number(digits);
}

/** Whether the mail server refuses that post's mails for good. */
export const isUnwanted = (number) => number % 17 === 5;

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

function keeping({ notifies, thanks }) {
  const when = "email != ''";
  return {
    keep: '1d',
    notify: { to: notifies, replyTo: 'email', subject: `Post ${reference('number')}`, when },
    receipt: thanks && { to: 'email', subject: 'Thank you', text: 'It has arrived.' },
  };
}

function formOf(target, kind, changed) {
  const fields = { ...FIELDS, ...(kind.keeps && { email: { type: 'email' }, file: { type: 'file' } }) };
  return {
    ...(changed ? { title: 'Changed', fields: { remark: {}, ...fields } } : { fields }),
    ...kind.form(target, kind),
    ...(kind.keeps && keeping(kind)),
  };
}

/** With `changed`, the secret is rotated, each form has another title and field, and targets are renamed or moved. */
export function projectFiles({ store, targetUrl, mailUrl, secrets }, changed) {
  const kinds = Object.entries(KINDS);
  // Two replicas that know a target by different names cannot keep one order for it.
  const renamed = changed ? ['notes', ...(store.startsWith('sqlite:') ? ['ledger'] : [])] : [];
  const targetOf = (name) => (renamed.includes(name) ? `new-${name}` : name);
  const patience = { timeout: `${TIMEOUT}ms`, retry: Array(200).fill('200ms') };
  const targets = kinds
    .filter(([, { target }]) => target)
    .map(([name, { target, form }]) => [
      targetOf(name),
      {
        url: `${targetUrl}${changed && form && !renamed.includes(name) ? '/moved' : ''}/${name}/`,
        queueConcurrency: 4,
        ...patience,
        ...target,
      },
    ]);
  const forms = kinds.flatMap(([name, kind]) =>
    kind.form ? [[`f/${name}.yaml`, formOf(targetOf(name), kind, changed)]] : [],
  );
  return {
    'formsink.yaml': {
      forms: 'f',
      profiles: 'p',
      templates: 't',
      secret: changed ? secrets.toReversed() : secrets,
      store,
      limits: { rate: false },
      mail: { url: mailUrl, from: 'forms@example.org', ...patience },
      targets: Object.fromEntries(targets),
    },
    'p/p.properties': 'p.ItemAttribute.text=.',
    't/entry.xml': '<entry/>',
    ...Object.fromEntries(forms),
  };
}
