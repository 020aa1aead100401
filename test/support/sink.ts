import http from 'node:http';
import { join } from 'node:path';
import { pino } from 'pino';
import { expect, onTestFinished } from 'vitest';
import { createApp, loadConfig } from '../../services/index.ts';
import { clientFor } from './client.ts';
import { orderProject, writeFolder } from './project.ts';
import { listenOn, startTarget } from './target.ts';

/** Runs a project's sink in this process. `wrap` puts it into a host app. */
export async function startSink(folder, { wrap = (app) => app, options } = {}) {
  const config = await loadConfig(join(folder, 'formsink.yaml'), options);
  const log = [];
  const app = createApp(config, { logger: pino({}, { write: (line) => log.push(JSON.parse(line)) }) });
  onTestFinished(() => app.close());
  const port = await listenOn(http.createServer(wrap(app)));
  return { ...clientFor(`http://127.0.0.1:${port}`), config, log, app };
}

/** The order project with a mock target. `config` and `files` may be functions of that target. */
export async function startShop({ config, files, target: targetSettings, tls, ...rest } = {}) {
  const target = await startTarget({ tls });
  const given = (value) => (typeof value === 'function' ? value(target) : value);
  const folder = writeFolder({ ...orderProject(target.url, given(config), given(targetSettings)), ...given(files) });
  const sink = await startSink(folder, rest);
  const form = (fields) => ({
    'ddc.method': 'post',
    'ddc.uri.target': `${target.url}/api/orders`,
    'ddc.uri.template': 'template:order.xml',
    'ddc.profile.in': 'order',
    ...fields,
  });
  const post = (fields, options) => sink.post(form(fields), options);
  /** Posts, expects success, and returns the document that the target got, without its declaration. */
  const sent = async (fields, options) => {
    expect((await post(fields, options)).json).toMatchObject({ status: 'success' });
    return target.last.body.replace(/^<\?xml.*\n/, '');
  };
  return { target, sink, folder, form, post, sent };
}

/** The fields of one operation. Further keys follow the attribute's name: op('addChild', 'order,valueType=uri'). */
export function op(action, attribute, value?, template?, suffix = `${action}-${attribute.split(',')[0]}`) {
  return {
    [`ddc.itemattribute.operation.${suffix}`]: `action=${action},itemAttributeName=${attribute}`,
    [`ddc.itemattribute.value.${suffix}`]: value,
    [`ddc.itemattribute.template.${suffix}`]: template,
  };
}

export function expectError(answer, status, code, message = /./) {
  expect({ httpStatus: answer.status, ...answer.json }).toMatchObject({
    httpStatus: status,
    status: 'error',
    code,
    message: expect.stringMatching(message),
  });
}
