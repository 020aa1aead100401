import { expect, test } from 'vitest';
import { parseCommonDate } from '../../shared/content/profile/default-date.ts';
import { javaDateParser } from '../../shared/content/profile/java-date.ts';

// Java 17's SimpleDateFormat, set to UTC, gives the same for each.
test.each([
  ["yyyy-MM-dd'T'HH:mm:ss.SSS'Z'", 'en', '2026-03-04T05:06:07.089Z', '2026-03-04T05:06:07.089Z'],
  ["yyyy-MM-dd'T'HH:mm:ssXXX", 'en', '2026-03-04T00:30:00+05:30', '2026-03-03T19:00:00.000Z'],
  ['EEE, dd MMM yyyy HH:mm:ss Z', 'en', 'Fri, 4 Sep 2026 05:06:07 -0800', '2026-09-04T13:06:07.000Z'],
  ['EEE MMM dd HH:mm:ss zzz yyyy', 'en', 'Sat Jul 04 12:00:00 CEST 2026', '2026-07-04T10:00:00.000Z'],
  ["h 'o''clock' a, MMMM d, yy", 'en', "12 o'clock AM, july 4, 99", '1999-07-04T00:00:00.000Z'],
  ['M/d/yyyy h:mm a z', 'en-US', '7/4/2026 1:05 PM GMT+02:00', '2026-07-04T11:05:00.000Z'],
  ['yyyyMMddkkmm', 'en', '202607042405', '2026-07-04T00:05:00.000Z'],
  ['yyyy.DDD', 'en', '2024.060', '2024-02-29T00:00:00.000Z'],
  ['EEEE, d. MMMM yyyy', 'de', 'Mittwoch, 4. März 2026', '2026-03-04T00:00:00.000Z'],
  ['d MMMM yyyy', 'pl', '4 października 2026', '2026-10-04T00:00:00.000Z'],
  ['d MMM yyyy', 'fr', '4 juil. 2026', '2026-07-04T00:00:00.000Z'],
  ['yyyy年M月d日', 'ja', '2026年3月4日', '2026-03-04T00:00:00.000Z'],
])('%s in %s reads %s', (pattern, locale, text, iso) => expect(javaDateParser(pattern, locale)(text)).toBe(iso));

test.each([
  ['dd.MM.yyyy', '30.02.2026'],
  ['dd.MM.yyyy', '01.02.2026 and more'],
  ['HH:mm', '25:00'],
  ['HH:mm z', '10:00 IST'],
  ['d MMM yyyy', '4 jui 2026', 'fr'],
])('%s does not read %s', (pattern, text, locale = 'en') =>
  expect(javaDateParser(pattern, locale)(text)).toBeUndefined(),
);

test.each([
  [' 2026-03-04T05:06:07.123456+01:00\n', '2026-03-04T04:06:07.123Z'],
  ['2026-03-04 05:06', '2026-03-04T05:06:00.000Z'],
  ['2026-03-04', '2026-03-04T00:00:00.000Z'],
  ['Wed, 04 Mar 2026 05:06:07 GMT', '2026-03-04T05:06:07.000Z'],
  ['/Date(86400000+0060)/', '1970-01-02T00:00:00.000Z'],
  ['1772600767000', '2026-03-04T05:06:07.000Z'],
  ['2026-02-30', undefined],
  ['03/04/2026', undefined],
  ['20260304050607', undefined],
])('without a Format, %j is %s', (text, iso) => expect(parseCommonDate(text)).toBe(iso));
