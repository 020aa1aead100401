// Refuses an import that runs against docs/architecture.md. Type imports and import() count.
import { readdirSync, readFileSync } from 'node:fs';
import { posix } from 'node:path';

/** From the bottom up. */
const LAYERS = ['base', 'content', 'io', 'sending', 'features', 'project', 'authoring'];
// Only the commands and the console's workbench are for authors.
const AUTHORS_SERVICES = /^services\/(cli|console\/workbench)\//;
const IMPORT = /(?:\bfrom|\bimport\s*\(?)\s*(['"])((?:\.|#shared\/)[^'"]*)\1/g;

const imports = ['services', 'shared'].flatMap(sourcesIn).flatMap(importsOf);
const problems = [...imports.flatMap(problemsOf), ...circles()];
for (const problem of problems) console.error(problem);
console.log(`Checked ${imports.length} imports: ${problems.length} against the layers.`);
process.exitCode = problems.length > 0 ? 1 : 0;

function sourcesIn(folder) {
  return readdirSync(folder, { recursive: true })
    .map((path) => `${folder}/${path.replaceAll('\\', '/')}`)
    .filter((path) => path.endsWith('.ts'));
}

function importsOf(from) {
  return Array.from(readFileSync(from, 'utf8').matchAll(IMPORT), ([, , written]) => ({
    from,
    written,
    to: written.startsWith('#') ? written.slice(1) : posix.join(posix.dirname(from), written),
  }));
}

/** services/ stands above them all. A folder of shared/ that is no layer gives -1. */
function heightOf(path) {
  const [top, layer] = path.split('/');
  return top === 'shared' ? LAYERS.indexOf(layer) : LAYERS.length;
}

function problemsOf({ from, to, written }) {
  const refuse = (cause) => [`${from} imports ${written}: ${cause}`];
  if (heightOf(from) < 0 || heightOf(to) < 0) return refuse(`shared/ has only the layers ${LAYERS.join(', ')}.`);
  if (heightOf(to) > heightOf(from)) return refuse('that is in a higher layer.');
  if (to.startsWith('shared/authoring/') && from.startsWith('services/') && !AUTHORS_SERVICES.test(from))
    return refuse("what serves visitors does not use the authors' tools.");
  if (written.startsWith('#') !== (heightOf(to) !== heightOf(from)))
    return refuse('write #shared/… for another layer, and a relative path within one.');
  if (written.startsWith('../../../')) return refuse('that climbs three folders.');
  return [];
}

/** Among siblings, at every depth: an import counts for the two files or folders at which its paths part. */
function circles() {
  const uses = new Map();
  for (const { from, to } of imports) {
    const [source, destination] = [from.split('/'), to.split('/')];
    const depth = source.findIndex((part, index) => part !== destination[index]) + 1;
    const [user, used] = [source, destination].map((parts) => parts.slice(0, depth).join('/'));
    if (!uses.has(user)) uses.set(user, new Map());
    uses.get(user).set(used, `${from} imports ${to}`);
  }
  const found = [];
  const finished = new Set();
  const visit = (name, path) => {
    if (finished.has(name)) return;
    for (const [next, cause] of uses.get(name) ?? []) {
      const way = [...path, { name, cause }];
      const start = way.findIndex((each) => each.name === next);
      if (start < 0) visit(next, way);
      else found.push(['A circle:', ...way.slice(start).map((each) => each.cause)].join('\n  '));
    }
    finished.add(name);
  };
  for (const name of uses.keys()) visit(name, []);
  return found;
}
