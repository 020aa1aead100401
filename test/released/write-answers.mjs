import { setTimeout as sleep } from 'node:timers/promises';
import { send } from './client.mjs';
import { formsink, serve } from './command.mjs';
import { record } from './record.mjs';
import { ddc, FAULTS, keepState, PROBES } from './requests.mjs';

/** Has the release answer each route, and hand out each kind of token and take it back. */
export async function writeAnswers(checkout, project) {
  const { target } = project;
  const server = await serve(checkout, [], project);
  try {
    Object.assign(target.faults, FAULTS);
    const routes = [];
    for (const request of PROBES) routes.push(await record(server, target, request));

    const state = await send(server, keepState('Żółć'));
    const login = await send(server, {
      admin: true,
      path: '/login',
      method: 'POST',
      headers: { 'content-type': 'application/x-www-form-urlencoded' },
      body: 'token=the-admin-token',
    });
    const [, started] = /name="_started" value="([^"]+)"/.exec((await send(server, { path: '/forms/timed' })).text);
    const assignments = Object.entries(ddc('closed/orders').fields).flatMap(([name, values]) =>
      [values].flat().map((value) => `${name}=${value}`),
    );
    const signature = await formsink(checkout, ['sign', '--pin', 'ddc.passback.row', ...assignments], project);
    // The form's minTime.
    await sleep(3000);

    const uses = {
      stateCookie: { path: '/state', headers: { cookie: state.cookie } },
      consoleCookie: { admin: true, path: '/deliveries', headers: { cookie: login.cookie } },
      started: { path: '/forms/timed', fields: { _started: started } },
      signature: ddc('closed/orders', { 'ddc.signature': signature.trim() }),
    };
    const tokens = {};
    for (const [name, request] of Object.entries(uses)) tokens[name] = await record(server, target, request);
    // These posts have no key, so the target gets a random one.
    for (const { calls } of [...routes, ...Object.values(tokens)])
      for (const { headers } of calls) delete headers['idempotency-key'];
    return { date: new Date().toISOString(), faults: FAULTS, tokens, routes };
  } finally {
    await server.stop();
  }
}
