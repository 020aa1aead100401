// Shows that the fault run can fail: a small trial for each planted fault, or for those that are named.
import { startPostgres } from '../support/system.mjs';
import { PLANTS, plant } from './plants.mjs';
import { trial } from './trial.mjs';

const SIZE = { submissions: 220, kills: 1, clients: 8 };

const names = process.argv.length > 2 ? process.argv.slice(2) : Object.keys(PLANTS);
const unknown = names.find((name) => !Object.hasOwn(PLANTS, name));
if (unknown) throw new Error(`There is no fault ${unknown}. There are: ${Object.keys(PLANTS).join(', ')}.`);
const bins = names.map(plant);

console.log('| Planted | Caught | Violations |\n|---|---|---|');
let missed = 0;
for (const [index, name] of names.entries()) {
  const postgres = PLANTS[name].needsPostgres ? await startPostgres() : undefined;
  const { violations } = await trial(SIZE, { postgres, bin: bins[index] }).finally(() => postgres?.stop());
  const isCaught = violations[PLANTS[name].shows].length > 0;
  const counts = Object.entries(violations).flatMap(([title, { length }]) => (length > 0 ? `${title}: ${length}` : []));
  console.log(`| ${name} | ${isCaught ? 'yes' : 'NO'} | ${counts.join('; ')} |`);
  if (!isCaught) missed += 1;
}
process.exit(missed > 0 ? 1 : 0);
