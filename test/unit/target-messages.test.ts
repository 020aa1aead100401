import { expect, test } from 'vitest';
import { plainTextOf } from '../../shared/content/reply/plain-text.ts';

test.each([
  ['<p><strong>Error:</strong> Fill it in.</p><p>Try<br/>again</p>', 'Error: Fill it in. Try again'],
  ['<p>You&#8217;ve &#x201C;said&#x201D; &lt;b&gt; &amp;amp;</p>', 'You’ve “said” <b> &amp;'],
  ['<a href="/x">See</a> <today> &unknown; &#9999999;', 'See <today> &unknown;'],
  ['<b> is not allowed, nor is &amp;', '<b> is not allowed, nor is &amp;'],
  ['Expected <total>1</total>', 'Expected <total>1</total>'],
])('the message %s is shown as %s', (message, shown) => {
  expect(plainTextOf(message)).toBe(shown);
});
