import { readFileSync } from 'node:fs';
import { expect, test } from 'vitest';

const read = (path) => JSON.parse(readFileSync(new URL(`../../${path}`, import.meta.url), 'utf8'));

// A range would let a user's install take a version that the patches have never met.
test.each(['busboy', '@xmldom/xmldom', 'xpath', 'saxes', 'got', 'libsql', 'xslt-processor'])(
  '%s is pinned exactly, to the version that is locked and tested',
  (name) => {
    const { version } = read(`node_modules/${name}/package.json`);
    const { packages } = read('package-lock.json');
    expect(read('package.json').dependencies[name]).toBe(version);
    expect(packages[''].dependencies[name]).toBe(version);
    expect(packages[`node_modules/${name}`].version).toBe(version);
  },
);
