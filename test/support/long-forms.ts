import { startApi } from './api.ts';
import { call } from './client.ts';

export const APPLICATION = {
  title: 'Apply',
  fields: {
    ref: { hidden: true },
    first: { label: 'First name', required: true },
    last: { label: 'Last name' },
    age: { type: 'integer' },
    business: { type: 'checkbox' },
    company: { required: true },
    size: {
      options: [
        { value: 's', label: 'Small' },
        { value: 'l', label: 'Large' },
      ],
    },
    scan: { type: 'file' },
    lines: { fields: { sku: { label: 'Article', required: true }, photo: { type: 'file' } } },
  },
  pages: [
    {
      title: 'About you',
      description: 'Tell us.',
      fields: [{ section: 'Name', fields: [['first', 'last']] }, 'age', 'business'],
    },
    { title: 'Your company', when: 'business', fields: ['company', 'size'] },
    { title: 'Papers', fields: [{ paragraph: 'Any will do.' }, 'scan', 'lines'] },
  ],
  review: true,
  drafts: { keep: '30d' },
  confirmation: { title: 'Application received', values: { id: 'Reference number', first: 'Name' } },
  body: 'json',
  reply: { get: { id: 'id' }, errors: { select: 'errors', field: 'field', message: 'message' } },
};

/** The draft routes of the form `f`. */
export function draftsAt({ url }, headers = {}) {
  const ask = (method, path, value?) =>
    call(url + path, {
      method,
      headers: { 'content-type': 'application/json', ...headers },
      body: value && JSON.stringify(value),
    });
  const at = (id) => ({
    id,
    read: () => ask('GET', `/drafts/${id}`),
    patch: (fields) => ask('PATCH', `/drafts/${id}`, fields),
    submit: (fields?) => ask('POST', `/drafts/${id}/submit`, fields),
    remove: () => ask('DELETE', `/drafts/${id}`),
  });
  const create = (fields = {}) => ask('POST', '/forms/f/drafts', fields);
  return { at, create, open: async (fields) => at((await create(fields)).json.id) };
}

export async function startLongForm(form?, options?) {
  const api = await startApi({ ...APPLICATION, ...form }, options);
  return { ...api, ...draftsAt(api.sink) };
}
