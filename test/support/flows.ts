import { startShop } from './sink.ts';

/** A step that sends the named values to /api/<name>, and reads the reply's id. */
export function sendStep(name, fields = [], more = {}) {
  const operations = fields.map((field) => ({
    action: 'addChild',
    attribute: 'order',
    field,
    template: '<f>${value}</f>',
  }));
  const { send, ...rest } = more;
  return {
    name,
    send: {
      target: 'shop',
      path: [name],
      template: 'template:order.xml',
      profile: 'order',
      operations: [...operations, { action: 'get', attribute: 'id' }],
      ...send,
    },
    ...rest,
  };
}

export const undoOf = (name) => ({
  undo: { send: { target: 'shop', method: 'delete', path: [name, `{${name}.id}`] } },
});

export const stepsOf = ({ json }) => json.steps.map(({ name, status }) => `${name} ${status}`);

/** The order project with a flow at /forms/flow. The target numbers its replies, unless `answers` has the path. */
export async function startFlow(form, { config = {}, files, ...rest } = {}) {
  const shop = await startShop({
    config: (target) => ({ forms: 'forms', ...(typeof config === 'function' ? config(target) : config) }),
    files: { 'forms/flow.yaml': form, ...files },
    ...rest,
  });
  const answers = {};
  shop.target.reply = (request, response) => {
    const answer = answers[request.url.slice('/api/'.length)];
    if (typeof answer === 'function') return answer(request, response);
    return answer ?? { body: `<order xmlns="urn:orders" id="${shop.target.requests.length}"/>` };
  };
  const calls = () =>
    shop.target.requests.map(({ method, url, body }) =>
      [method, url.slice('/api/'.length), ...Array.from(body.matchAll(/<f>(.*?)<\/f>/g), ([, value]) => value)].join(
        ' ',
      ),
    );
  const submit = (fields = {}, headers = {}) => shop.sink.post(fields, { path: '/forms/flow', headers });
  return { ...shop, answers, calls, submit };
}
