// The job as one would write it by hand with formsink's libraries: no checks, no limits and no log.
import { DOMParser, XMLSerializer } from '@xmldom/xmldom';
import busboy from 'busboy';
import express from 'express';
import got from 'got';
import xpath from 'xpath';
import { ATOM, fieldOf, TEMPLATE } from './job.mjs';

const [port, targetUrl] = process.argv.slice(2);
const select = xpath.useNamespaces({ a: ATOM });
const PATHS = { title: '/a:entry/a:title', author: '/a:entry/a:author/a:name', content: '/a:entry/a:content' };
const client = got.extend({ headers: { 'content-type': 'application/atom+xml' } });

const readFields = (request) =>
  new Promise((resolve, reject) => {
    const fields = {};
    const form = busboy({ headers: request.headers });
    form.on('field', (name, value) => {
      fields[name] = value;
    });
    request.pipe(form.on('close', () => resolve(fields)).on('error', reject));
  });

express()
  .get('/', (_request, response) => response.end())
  .post('/ddc', async (request, response) => {
    const fields = await readFields(request);
    const document = new DOMParser().parseFromString(TEMPLATE, 'text/xml');
    for (const [name, path] of Object.entries(PATHS)) select(path, document, true).textContent = fields[fieldOf(name)];
    const reply = await client.post(targetUrl, { body: new XMLSerializer().serializeToString(document) });
    const id = select('string(/a:entry/a:id)', new DOMParser().parseFromString(reply.body, 'text/xml'));
    response.json({ status: 'success', httpStatusCode: reply.statusCode, resultAttributeData: { id } });
  })
  .listen(Number(port), '127.0.0.1');
