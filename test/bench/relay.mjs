// The floor: bytes in, bytes out, and nothing parsed.
import http from 'node:http';

const [port, targetUrl] = process.argv.slice(2);
const agent = new http.Agent({ keepAlive: true });
const whenRead = (stream, use) => {
  const chunks = [];
  stream.on('data', (chunk) => chunks.push(chunk)).on('end', () => use(Buffer.concat(chunks)));
};

http
  .createServer((request, response) => {
    if (request.method === 'GET') return response.end();
    whenRead(request, (body) =>
      http
        .request(targetUrl, { method: 'POST', agent }, (reply) => whenRead(reply, (answer) => response.end(answer)))
        .end(body),
    );
  })
  .listen(Number(port), '127.0.0.1');
