// The API behind every server. It refuses an entry that lacks a value, counts the rest, and swallows telemetry.
import { readFileSync } from 'node:fs';
import http from 'node:http';
import https from 'node:https';
import { entry, ID } from './job.mjs';

const REPLY = entry({ title: 'Fish &amp; chips', author: 'A reader', content: 'Stored. '.repeat(30) }, ID);
let accepted = 0;

function answer(request, response) {
  const chunks = [];
  request.on('data', (chunk) => chunks.push(chunk));
  request.on('end', () => {
    if (!request.url.startsWith('/entries')) return response.end(request.method === 'GET' ? String(accepted) : '');
    const body = Buffer.concat(chunks).toString();
    // The relay passes the form on as it is.
    const whole =
      body.startsWith('--') || />Fish &amp; chips<.*>A reader<.*&lt;soft(&gt;|>) inside\.<\/content>/.test(body);
    accepted += Number(whole);
    response.statusCode = whole ? 201 : 400;
    response.setHeader('content-type', 'application/atom+xml').end(REPLY);
  });
}

const [port, securePort, pemFile] = process.argv.slice(2);
const pem = readFileSync(pemFile);
https.createServer({ keepAliveTimeout: 60_000, key: pem, cert: pem }, answer).listen(Number(securePort), '127.0.0.1');
http.createServer({ keepAliveTimeout: 60_000 }, answer).listen(Number(port), '127.0.0.1');
