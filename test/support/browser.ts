import { fileURLToPath } from 'node:url';
import axe from 'axe-core';
import { type Browser, chromium } from 'playwright-core';
import { afterAll, beforeAll, expect, onTestFinished } from 'vitest';
import { describeWith } from './programs.ts';

const LAUNCHER = fileURLToPath(new URL('chromium.sh', import.meta.url));
const QUIET = ['--disable-gpu', '--disable-quic', '--disable-background-networking', '--disable-component-update'];

/** A suite that gets `open(contextOptions)`, which gives a new page. A script error or CSP report fails the test. */
export function describeInBrowser(title, suite) {
  describeWith(['chromium', 'chromium-browser', 'google-chrome'], title, (program) => {
    let browser: Browser;
    beforeAll(async () => {
      browser = await chromium.launch({
        executablePath: LAUNCHER,
        args: QUIET,
        env: { ...process.env, CHROMIUM: program },
      });
    });
    afterAll(() => browser.close());
    suite(async (options) => {
      const context = await browser.newContext(options);
      context.setDefaultTimeout(15_000);
      const page = await context.newPage();
      const complaints = [];
      page.on('pageerror', (error) => complaints.push(error.message));
      page.on(
        'console',
        (message) => message.text().includes('Content Security Policy') && complaints.push(message.text()),
      );
      onTestFinished(async () => {
        await context.close();
        expect(complaints).toEqual([]);
      });
      return page;
    });
  });
}

export async function expectAccessible(page) {
  await page.evaluate(axe.source);
  // axe would fetch the style sheets again, which the pages' CSP may refuse.
  const { violations } = await page.evaluate('axe.run({ preload: false })');
  expect(violations.map(({ id, nodes }) => `${id}: ${nodes.map(({ html }) => html).join(' ')}`)).toEqual([]);
}
