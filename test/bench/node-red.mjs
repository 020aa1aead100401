// The job as a Node-RED flow. It fills a text template, which is less work than editing a document.
import { execFileSync } from 'node:child_process';
import { existsSync } from 'node:fs';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { entry, fieldOf } from './job.mjs';
import { writeProject } from './servers.mjs';

const PEERS = fileURLToPath(new URL('peers', import.meta.url));

// Even with `persist`, Node-RED's own request node drops a part of its connections, which is dear over HTTPS.
const requestByHand = (url) => `
  const { request, agent } = global.get('https');
  request('${url}', { method: 'POST', headers: msg.headers, agent }, (reply) => {
    let text = '';
    reply.setEncoding('utf8').on('data', (chunk) => { text += chunk; });
    reply.on('end', () => node.send(Object.assign(msg, { statusCode: reply.statusCode, payload: text }), false));
  }).on('error', (error) => node.error(error)).end(msg.payload);`;

const HTTPS = "{ request: require('https').request, agent: new (require('https').Agent)({ keepAlive: true }) }";

export function nodeRedCommand(port, targetUrl, { byHand = false } = {}) {
  const main = join(PEERS, 'node_modules/node-red/red.js');
  if (!existsSync(main)) execFileSync('npm', ['ci', '--ignore-scripts'], { cwd: PEERS, stdio: 'inherit' });
  const pick = ['title', 'author', 'content'].map((name) => `${name}: msg.payload['${fieldOf(name)}']`);
  const chain = (name, nodes) =>
    nodes.map((node, index) => ({
      id: `${name}${index}`,
      z: 'tab',
      x: 0,
      y: 0,
      wires: index + 1 < nodes.length ? [[`${name}${index + 1}`]] : [],
      ...node,
    }));
  const job = chain('job', [
    { type: 'http in', url: '/ddc', method: 'post', upload: true },
    {
      type: 'function',
      outputs: 1,
      func: `msg.payload = { ${pick} }; msg.headers = { 'content-type': 'application/atom+xml' }; return msg;`,
    },
    {
      type: 'template',
      field: 'payload',
      syntax: 'mustache',
      output: 'str',
      template: entry({ title: '{{payload.title}}', author: '{{payload.author}}', content: '{{payload.content}}' }),
    },
    byHand
      ? { type: 'function', outputs: 1, func: requestByHand(targetUrl) }
      : { type: 'http request', method: 'POST', ret: 'txt', url: targetUrl, persist: true },
    { type: 'xml', property: 'payload' },
    {
      type: 'function',
      outputs: 1,
      func: "if (msg.statusCode === 201) { msg.payload = { status: 'success', resultAttributeData: { id: msg.payload.entry.id[0] } }; msg.statusCode = 200; } msg.headers = {}; return msg;",
    },
    { type: 'http response' },
  ]);
  const ready = chain('ready', [{ type: 'http in', url: '/', method: 'get' }, { type: 'http response' }]);
  const settings = {
    uiHost: '127.0.0.1',
    uiPort: port,
    httpAdminRoot: false,
    credentialSecret: false,
    telemetry: { enabled: false },
  };
  const folder = writeProject({
    'flows.json': [{ id: 'tab', type: 'tab' }, ...job, ...ready],
    'settings.js': `module.exports = { ...${JSON.stringify(settings)}, functionGlobalContext: { https: ${HTTPS} } };`,
  });
  return [process.execPath, main, '--userDir', folder, 'flows.json'];
}
