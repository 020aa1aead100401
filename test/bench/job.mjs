// The job that every server does: three fields into an Atom entry, and the id out of the entry that comes back.
export const ATOM = 'http://www.w3.org/2005/Atom';
export const VALUES = {
  title: 'Fish & chips',
  author: 'A reader',
  content: 'Crisp outside, <soft> inside. '.repeat(8).trim(),
};
const ATTRIBUTES = { title: 'title', author: 'authorName', content: 'content' };
export const ID = 'urn:entry:42';

export const entry = ({ title, author, content }, id = 'urn:new') =>
  `<entry xmlns="${ATOM}"><id>${id}</id><title type="text">${title}</title><updated>2030-01-01T00:00:00Z</updated><author><name>${author}</name></author><category term="comment"/><content type="text">${content}</content></entry>`;

export const TEMPLATE = entry({ title: '', author: '', content: '' });
export const fieldOf = (name) => `ddc.itemattribute.value.${name}`;

export function ddcFields(targetUrl) {
  const operations = Object.entries(ATTRIBUTES).flatMap(([name, attribute]) => [
    [`ddc.itemattribute.operation.${name}`, `action=set,itemAttributeName=${attribute}`],
    [fieldOf(name), VALUES[name]],
  ]);
  return {
    'ddc.method': 'post',
    'ddc.uri.target': targetUrl,
    'ddc.uri.template': 'template:entry.xml',
    'ddc.profile.in': 'ibm.portal.atom',
    ...Object.fromEntries(operations),
    'ddc.itemattribute.operation.id': 'action=get,itemAttributeName=id',
  };
}

/** formsink's project. It changes no default but the rate limit. */
export function project(targetUrl, { target, config } = {}) {
  const sets = Object.entries(ATTRIBUTES).map(([field, attribute]) => ({ action: 'set', attribute, field }));
  const fields = {
    title: { required: true, maxLength: 200 },
    author: { required: true },
    content: { required: true, maxLength: 5000 },
  };
  return {
    'formsink.yaml': {
      templates: 'templates',
      forms: 'forms',
      limits: { rate: false },
      targets: { blog: { url: targetUrl, ...target } },
      ...config,
    },
    'templates/entry.xml': TEMPLATE,
    'forms/entry.yaml': {
      target: 'blog',
      template: 'template:entry.xml',
      profile: 'ibm.portal.atom',
      fields,
      operations: [...sets, { action: 'get', attribute: 'id' }],
    },
    'forms/body.yaml': {
      target: 'blog',
      fields,
      body: { xml: entry({ title: '${title}', author: '${author}', content: '${content}' }) },
      reply: { get: { id: '/a:entry/a:id' }, namespaces: { a: ATOM } },
    },
  };
}
