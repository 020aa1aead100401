// A program that uses the library. It must go on compiling, and printing the same.
import type { AddressInfo } from 'node:net';
import express from 'express';
import type { AdapterFactory, Config, Processor, Provider, Result } from 'formsink';
import { createApp, loadConfig, signFields } from 'formsink';

export const adapter: AdapterFactory = (options, { folder }) => ({
  initialise: async () => {},
  encode: ({ id, method, url, headers, body }) => ({ body: id + method + url + body.toString(), headers }),
  headers: ({ body }) => ({ 'x-stamp': `${options.sender} ${folder} ${body?.length}` }),
  decode: async ({ status, headers, body }) => (status === 200 ? { body, headers } : undefined),
  finalise: () => {},
});
const provider: Provider = { attributes: { hasNote: (item) => item.note !== null }, properties: { one: () => 1 } };
const processor: Processor = async (value, { attribute }) => `${attribute}: ${value.trim()}`;

const config: Config = await loadConfig('formsink.yaml', { providers: { provider }, processors: { processor } });
const sink = createApp(config, { logger: undefined });
const server = express().use('/sink', sink).listen(0, '127.0.0.1');
await new Promise((resolve) => server.once('listening', resolve));

const fields = { 'ddc.method': 'delete', 'ddc.uri.target': 'http://shop.invalid/now/orders/1', 'ddc.passback.row': '7' };
const signature: string = signFields(config, fields, { pin: ['ddc.passback.row'], expiresIn: '1h' });
const answer = await fetch(`http://127.0.0.1:${(server.address() as AddressInfo).port}/sink/ddc`, {
  method: 'POST',
  body: new URLSearchParams({ ...fields, 'ddc.signature': signature }),
});
const result = (await answer.json()) as Result;
const status: number | undefined = result.httpStatusCode;
const problems = await loadConfig('missing.yaml').catch((error) => error.problems);
console.log(`host: ${result.status} ${status} ${result.passbackData.row} ${typeof problems[0].message}`);

server.close();
await sink.close();
