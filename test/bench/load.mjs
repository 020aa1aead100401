// A closed-loop load on raw sockets, light enough to share a core with the target.
import { randomUUID } from 'node:crypto';
import { readFileSync } from 'node:fs';
import net from 'node:net';
import { MULTIPART, multipart } from '../support/multipart.mjs';

const LONGEST_RUN_MS = 600_000;
const KEY = randomUUID();

/** Posts until `seconds` or `count` is reached. With `keyed`, each has a new key. It rejects if one answer is not 2xx or lacks `expected`. */
export async function load(
  { url, pid },
  { path, fields, keyed, expected, connections = 32, seconds = Infinity, count = Infinity },
) {
  const { host, port } = new URL(url);
  const requests = Array.from({ length: connections }, () => {
    const body = multipart(keyed ? { ...fields, 'ddc.idempotencykey': KEY } : fields);
    const head = `POST ${path} HTTP/1.1\r\nHost: ${host}\r\nContent-Type: ${MULTIPART}\r\nContent-Length: ${body.length}\r\n\r\n`;
    return Buffer.concat([Buffer.from(head), body]);
  });
  const latencies = [];
  const [started, cpuBefore] = [performance.now(), cpuMicroseconds(pid)];
  const end = started + Math.min(seconds * 1000, LONGEST_RUN_MS);
  let sent = 0;
  const connection = (request) =>
    new Promise((resolve, reject) => {
      const socket = net.connect({ host: '127.0.0.1', port, noDelay: true }).setEncoding('latin1');
      let [answer, since] = ['', 0];
      const keyAt = request.indexOf(KEY);
      const next = () => {
        if (keyed) request.write(randomUUID(), keyAt);
        [answer, since] = ['', performance.now()];
        if (since < end && sent++ < count) socket.write(request);
        else resolve(socket.destroy());
      };
      socket.setTimeout(30_000, () => socket.destroy(new Error('No answer came.')));
      socket
        .on('connect', next)
        .on('error', reject)
        .on('close', () => reject(new Error('The server closed the connection.')));
      socket.on('data', (text) => {
        answer += text;
        const headEnd = answer.indexOf('\r\n\r\n');
        if (headEnd < 0 || answer.length < headEnd + 4 + Number(/content-length: (\d+)/i.exec(answer)?.[1])) return;
        if (answer[9] !== '2' || !answer.includes(expected))
          return socket.destroy(new Error(`A wrong answer: ${answer}`));
        latencies.push(performance.now() - since);
        next();
      });
    });
  await Promise.all(requests.map(connection));
  const posts = latencies.sort((a, b) => a - b).length;
  return {
    posts,
    rate: (posts * 1000) / (performance.now() - started),
    p50: latencies[Math.floor(posts * 0.5)],
    p99: latencies[Math.floor(posts * 0.99)],
    cpu: (cpuMicroseconds(pid) - cpuBefore) / posts,
  };
}

// User and system time of all its threads, in ticks of 10 ms.
function cpuMicroseconds(pid) {
  const fields = readFileSync(`/proc/${pid}/stat`, 'utf8').replace(/.*\) /s, '').split(' ');
  return (Number(fields[11]) + Number(fields[12])) * 10_000;
}
