import { expect, test } from 'vitest';
import { ROOT, run } from '../support/cli.ts';
import { writeFolder } from '../support/project.ts';

const SOUND = {
  'services/sink/app.ts': "import { a } from '#shared/io/one/a.ts';",
  'shared/io/one/a.ts': "import { b } from '../two/b.ts';",
  'shared/io/two/b.ts': "import { text } from '#shared/base/text/text.ts';",
};
const lint = (files) =>
  run(process.execPath, [`${ROOT}scripts/layers.mjs`], { cwd: writeFolder({ ...SOUND, ...files }) });

test('imports that run down the layers pass the lint', async () => {
  expect(await lint({})).toMatchObject({ code: 0, stdout: 'Checked 3 imports: 0 against the layers.\n' });
});

test.each([
  ['a higher layer', 'shared/base/text/text.ts', "import { a } from '#shared/io/one/a.ts';", /higher layer/],
  [
    'a higher layer, for a type',
    'shared/io/two/c.ts',
    "import type { C } from '#shared/project/c.ts';",
    /higher layer/,
  ],
  ['a higher layer, when first used', 'shared/io/two/c.ts', "await import('#shared/project/c.ts');", /higher layer/],
  ['a circle of folders by a type', 'shared/io/two/c.ts', "import type { D } from '../one/d.ts';", /A circle/],
  ['a circle of files', 'shared/io/two/b.ts', "import './b2.ts';", /A circle/],
  ['a folder that is no layer', 'shared/utils/u.ts', "import './v.ts';", /only the layers/],
  ["the authors' tools in the sink", 'services/sink/s.ts', "import '#shared/authoring/x/y.ts';", /authors' tools/],
  ['three folders up', 'shared/io/two/deep/er/c.ts', "import '../../../three/c.ts';", /three folders/],
  ['a relative path to another layer', 'shared/io/two/c.ts', "import '../../base/text/text.ts';", /write #shared/],
])('the lint refuses %s', async (_, file, source, cause) => {
  const { code, stderr } = await lint({ 'shared/io/two/b2.ts': "import './b.ts';", [file]: source });
  expect([code, stderr]).toEqual([1, expect.stringMatching(cause)]);
});
