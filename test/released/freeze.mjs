// Has a release's own build write the fixtures in test/released/<commit>. CONTRIBUTING.md says how to run it.
import { appendFileSync, copyFileSync, cpSync, mkdirSync, writeFileSync } from 'node:fs';
import { join, resolve } from 'node:path';
import { fileURLToPath } from 'node:url';
import Libsql from 'libsql';
import { findProgram, startPostgres } from '../support/system.mjs';
import { formsink, output } from './command.mjs';
import { compileAndRun } from './compile.mjs';
import { install } from './install.mjs';
import { listApi, listExports, listFlags, listKeys } from './surface.mjs';
import { writeAnswers } from './write-answers.mjs';
import { writeStore } from './write-store.mjs';
import { writeTypes } from './write-types.mjs';

if (process.argv.length !== 3) throw new Error('Give the folder of a built checkout.');
const checkout = resolve(process.argv[2]);
const here = fileURLToPath(new URL('.', import.meta.url));
const commit = (await output('git', ['rev-parse', 'HEAD'], { cwd: checkout })).slice(0, 7);
const folder = join(here, commit);
const writeJson = (name, value) => writeFileSync(join(folder, name), `${JSON.stringify(value, null, 1)}\n`);

async function inProject(work) {
  const project = await install(join(folder, 'project'), checkout);
  return work(project).finally(project.remove);
}

// This fails if the folder exists: a release's fixtures are written once.
mkdirSync(folder);
cpSync(join(here, 'project'), join(folder, 'project'), { recursive: true });
await formsink(checkout, ['init', join(folder, 'starter')]);

const api = listApi(JSON.parse(await inProject((project) => formsink(checkout, ['openapi'], project))));
writeJson('lists.json', {
  exports: listExports(checkout),
  flags: await listFlags(checkout),
  keys: listKeys(checkout),
  ...api,
});
writeTypes(checkout, join(folder, 'project'), api.result);
writeJson('host.json', await inProject(compileAndRun));

await inProject(async (project) => {
  const save = () => {
    const database = new Libsql(join(project.cwd, '.formsink/store.db'));
    // The copy includes what is still in the write-ahead log. Small pages make it a small file.
    database.exec(`pragma page_size = 512; vacuum into '${join(folder, 'store.db').replaceAll("'", "''")}'`);
    database.close();
  };
  writeJson('sqlite.json', await writeStore(checkout, project, save));
  writeJson('answers.json', await writeAnswers(checkout, project));
  copyFileSync(join(project.cwd, '.formsink/secret'), join(folder, 'secret.txt'));
});

const postgres = await startPostgres();
await inProject(async (project) => {
  const url = await postgres.createDatabase();
  const secret = 'a secret that is only for tests';
  appendFileSync(join(project.cwd, 'formsink.yaml'), `store: ${url}\nsecret: ${secret}\n`);
  const save = async () => {
    const dump = await output(findProgram('pg_dump'), ['--table', 'formsink_*', '--inserts', '--no-owner', url]);
    // Comments, psql's commands and settings would tie the dump to one client and one version of the server.
    writeFileSync(join(folder, 'store.sql'), dump.replace(/^(--.*|\\.*|SET .*|)\n/gm, ''));
  };
  writeJson('postgres.json', { secret, ...(await writeStore(checkout, project, save)) });
}).finally(postgres.stop);

console.log(`Wrote test/released/${commit}.`);
