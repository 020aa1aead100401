import { eventually } from './cli.ts';
import { op, startShop } from './sink.ts';

/** The order project with a target that queues, and retries quickly. */
export async function startQueue(store, target = {}, { config, ...rest } = {}) {
  const shop = await startShop({
    config: { store, limits: { rate: false }, ...config },
    target: { delivery: 'queued', retry: Array(5).fill('50ms'), ...target },
    ...rest,
  });
  const status = async (id) => (await shop.sink.get(`/deliveries/${id}`)).json;
  return {
    ...shop,
    status,
    /** Posts a note, and gives the delivery's id. */
    queue: async (note, fields, options) =>
      (await shop.post({ ...op('set', 'note', note), ...fields }, options)).json.deliveryId,
    settles: (id) => eventually(async () => (await status(id)).state),
    notes: () => shop.target.requests.map(({ body }) => /<note>(.*)<\/note>/.exec(body)?.[1]),
  };
}

/** A reply function that gives these in turn, and then keeps to the last. */
export function inTurn(...replies) {
  return (...args) => {
    const reply = replies.length > 1 ? replies.shift() : replies[0];
    return typeof reply === 'function' ? reply(...args) : reply;
  };
}

export const RESET = ({ socket }) => void socket.destroy();
