import { onTestFinished } from 'vitest';
import { silentLogger } from '../../shared/base/telemetry/log.ts';
import { eachSubmission, lookUpSubmission } from '../../shared/features/inbox/read.ts';
import { Runtime } from '../../shared/project/runtime.ts';
import { startApi } from './api.ts';
import { startMailServer } from './mail.ts';

/** What an operator's process sees of a sink's store. */
export function operatorOf({ config }) {
  const runtime = new Runtime(config, silentLogger());
  onTestFinished(() => runtime.close());
  const kept = async (filter = {}) => {
    const all = [];
    for await (const { row } of eachSubmission(filter, runtime)) all.push(await lookUpSubmission(row.id, runtime));
    return all.filter(Boolean);
  };
  const rows = (table) => runtime.store.use(({ sql }) => sql.selectFrom(`formsink_${table}`).selectAll().execute());
  return { runtime, kept, rows, outcomes: async () => (await kept()).map(({ row }) => row.outcome) };
}

export const NO_TARGET = { target: undefined, path: undefined };

/** `startApi` with a mail server. `mail` adds to its settings, and `server` are its own options. */
export async function startMailing(form, { config, mail, server, ...options } = {}) {
  const smtp = await startMailServer(server);
  const own = typeof mail === 'function' ? mail(smtp) : mail;
  const settings = { url: smtp.url, from: 'Forms <forms@example.org>', retry: Array(50).fill('50ms'), ...own };
  const api = await startApi(form, { config: { mail: settings, limits: { rate: false }, ...config }, ...options });
  const operator = operatorOf(api.sink);
  const queued = async () => (await operator.rows('deliveries')).filter(({ target }) => target === '@mail');
  return { ...api, ...operator, smtp, queued };
}
