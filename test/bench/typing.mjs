// What a key costs in Chromium, in a form that has all its fields on one page.
import { chromium } from 'playwright-core';
import { findProgram } from '../support/system.mjs';
import { median, startFormsink, writeProject } from './servers.mjs';

const SIZES = [30, 300];
const QUIET = ['--disable-gpu', '--disable-quic', '--disable-background-networking', '--disable-component-update'];
const KINDS = [
  { required: true },
  { type: 'email' },
  { type: 'number' },
  { options: ['a', 'b'] },
  { visible: { when: 'f0' } },
];
const formOf = (size) => ({
  target: 'api',
  fields: Object.fromEntries(Array.from({ length: size }, (_, index) => [`f${index}`, KINDS[index % KINDS.length]])),
  body: 'json',
});

const server = await startFormsink(
  writeProject({
    'formsink.yaml': { forms: 'forms', targets: { api: { url: 'http://127.0.0.1:9/' } } },
    ...Object.fromEntries(SIZES.map((size) => [`forms/${size}.yaml`, formOf(size)])),
  }),
);
const browser = await chromium.launch({
  executablePath: findProgram('chromium', 'chromium-browser', 'google-chrome'),
  args: QUIET,
});
const page = await browser.newPage();
console.log('| Fields | A key |\n|--:|--:|');
for (const size of SIZES) {
  await page.goto(`${server.url}/forms/${size}`);
  await page.locator('.fs-progress').waitFor({ state: 'attached' });
  const times = await page.evaluate(() => {
    const input = document.querySelector('[name=f0]');
    return Array.from({ length: 200 }, () => {
      const started = performance.now();
      input.value += 'a';
      input.dispatchEvent(new InputEvent('input', { bubbles: true }));
      document.body.getBoundingClientRect();
      return performance.now() - started;
    });
  });
  console.log(`| ${size} | ${median(times).toFixed(1)} ms |`);
}
await browser.close();
await server.stop();
