import { execFileSync } from 'node:child_process';
import { chmodSync, mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { afterAll, beforeAll, expect, test } from 'vitest';
import { parseAllDocuments } from 'yaml';
import { eventually, ROOT, startCommand } from '../support/cli.ts';
import { call } from '../support/client.ts';
import { buildImage, mountConfigMap, mountWritable } from '../support/image.ts';
import { describeWith } from '../support/programs.ts';
import { SECRET, writeFolder } from '../support/project.ts';
import { inTurn } from '../support/queue.ts';
import { describeOnPostgres } from '../support/stores.ts';
import { freePort, UNPRIVILEGED } from '../support/system.mjs';
import { startTarget } from '../support/target.ts';

const VARIANTS = ['base', 'overlays/single', 'overlays/replicated'];

/** The validators let unknown keys pass, but never read one. So watch what they read. */
function watched(value, path, unread) {
  if (typeof value !== 'object' || value === null) return value;
  for (const key of Object.keys(value)) unread.add(`${path}.${key}`);
  const children = Object.fromEntries(
    Object.entries(value).map(([key, child]) => [key, watched(child, `${path}.${key}`, unread)]),
  );
  return new Proxy(value, {
    get: (target, key) =>
      unread.delete(`${path}.${String(key)}`) || Object.hasOwn(children, key) ? children[key] : target[key],
  });
}

async function schemaFaults(object) {
  const [group, version] = object.apiVersion.includes('/') ? object.apiVersion.split('/') : ['core', object.apiVersion];
  const name = `IoK8sApi${[group.split('.')[0], version].map((word) => word[0].toUpperCase() + word.slice(1)).join('')}${object.kind}`;
  const { validate } = await import(`${ROOT}node_modules/kubernetes-models/_schemas/${name}.mjs`);
  const unread = new Set();
  return [...(validate(watched(object, object.kind, unread)) ? [] : validate.errors), ...unread];
}

describeWith('kubectl', 'Kubernetes', (kubectl) => {
  const render = (variant) =>
    parseAllDocuments(
      execFileSync(kubectl, ['kustomize', join(ROOT, 'k8s', variant)], { encoding: 'utf8', stdio: 'pipe' }),
    ).map((each) => each.toJS());

  test.each(VARIANTS)('%s builds, fits the schemas, and is restricted', async (variant) => {
    const objects = render(variant);
    for (const object of objects) expect(await schemaFaults(object)).toEqual([]);
    for (const { spec } of objects.filter(({ kind }) => kind === 'Deployment')) {
      expect(spec.template.spec).toMatchObject({
        securityContext: { runAsNonRoot: true, seccompProfile: { type: 'RuntimeDefault' } },
        containers: [
          {
            securityContext: {
              readOnlyRootFilesystem: true,
              allowPrivilegeEscalation: false,
              capabilities: { drop: ['ALL'] },
            },
          },
        ],
      });
      // The schemas do not know that these take one source each.
      for (const each of [...spec.template.spec.volumes, ...spec.template.spec.containers[0].env])
        expect(Object.keys(each)).toHaveLength(2);
    }
  });

  test('the schema check finds a misspelt key and a wrong type', async () => {
    expect(
      await schemaFaults({ apiVersion: 'v1', kind: 'Service', spec: { ports: [{ port: '80', nmae: 'a' }] } }),
    ).toEqual([expect.objectContaining({ keyword: 'type' }), 'Service.spec.ports.0.nmae']);
  });

  describeOnPostgres('a rendered pod', (newStore) => {
    const root = mkdtempSync(join(tmpdir(), 'formsink-image-'));
    const image = {};
    beforeAll(async () => {
      chmodSync(root, 0o755);
      Object.assign(image, await buildImage(root));
    }, 600_000);
    afterAll(() => rmSync(root, { recursive: true, force: true }));

    /** Only absolute paths, ports and the address to listen on differ from what the pod would get. */
    async function startPod(deployment, objects, secret, targetUrl) {
      const {
        containers: [container],
        volumes,
      } = deployment.spec.template.spec;
      const pod = writeFolder();
      chmodSync(pod, 0o755);
      const ports = { http: await freePort(), admin: await freePort() };
      const local = (text) =>
        text
          .replace(/\/(etc|var)\//, `${pod}$&`)
          .replace('0.0.0.0', '127.0.0.1')
          .replace('9090', ports.admin);
      const dataOf = ({ name }) =>
        objects.find(({ kind, metadata }) => kind === 'ConfigMap' && metadata.name === name).data;
      for (const { name, mountPath } of container.volumeMounts) {
        const { configMap } = volumes.find((volume) => volume.name === name);
        if (configMap)
          mountConfigMap(
            pod + mountPath,
            Object.fromEntries(Object.entries(dataOf(configMap)).map(([file, text]) => [file, local(text)])),
          );
        else mountWritable(pod + mountPath);
      }
      const own = container.env.map(({ name, value, valueFrom }) => [
        name,
        value ? local(value) : secret[valueFrom.secretKeyRef.key],
      ]);
      const env = { ...dataOf(container.envFrom[0].configMapRef), ...Object.fromEntries(own), CRM_URL: targetUrl };
      const args = [...container.args.map(local), ...(container.args[0] === 'serve' ? ['--port', ports.http] : [])];
      const started = await startCommand(join(image.folder, 'app'), args, {
        bin: image.folder + image.entrypoint[1],
        env,
        ...UNPRIVILEGED,
      });
      for (const { httpGet } of [container.startupProbe, container.readinessProbe, container.livenessProbe].filter(
        Boolean,
      )) {
        expect((await call(`http://127.0.0.1:${ports[httpGet.port]}${httpGet.path}`)).status).toBe(200);
      }
      return started;
    }

    test.each(VARIANTS)('of %s starts unprivileged in a tree that it cannot write, and delivers', async (variant) => {
      const objects = render(variant);
      const target = await startTarget();
      const queues = variant !== 'base';
      target.reply = inTurn({ status: queues ? 503 : 201 }, {});
      const secret = { secret: SECRET, 'admin-token': 'the-admin-token', store: await newStore() };
      const [sink] = await Promise.all(
        objects.filter(({ kind }) => kind === 'Deployment').map((each) => startPod(each, objects, secret, target.url)),
      );
      const { status } = await sink.post(
        { email: 'a@example.org', message: 'Hi', 'ddc.idempotencykey': 'k' },
        { path: '/forms/contact' },
      );
      expect([status, image.user]).toEqual([queues ? 202 : 200, '1000:1000']);
      await eventually(() => target.requests.map(({ body }) => body)).toEqual(
        Array(queues ? 2 : 1).fill('{"email":"a@example.org","message":"Hi"}'),
      );
    });
  });
});
