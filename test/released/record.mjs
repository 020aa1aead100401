import { send } from './client.mjs';

/** A request with its answer and the calls that it caused. Messages are left out, since their wording is free. */
export async function record(server, target, { statusOnly, ...request }) {
  target.take();
  const { status, type, location, json } = await send(server, request);
  const answer = status === 303 ? { status, location } : { status, type, json: withoutMessages(json) };
  if (statusOnly) delete answer.json;
  const calls = target.take();
  // A later release may ask for more formats.
  for (const { headers } of calls) delete headers.accept;
  return { request, answer, calls };
}

export function withoutMessages(json) {
  return json && JSON.parse(JSON.stringify(json), (name, value) => (name === 'message' ? undefined : value));
}
