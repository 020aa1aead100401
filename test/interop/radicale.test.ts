import { expect, test } from 'vitest';
import { BROWSER } from '../support/client.ts';
import { exampleFiles, startExample } from '../support/examples.ts';
import { expectError } from '../support/sink.ts';
import { PASSWORD, RADICALE } from './servers/radicale.ts';
import { AWKWARD, ask, basic, describeServer } from './servers/server.ts';

const LONG = 'żółć日本語🙂'.repeat(40);
const TEXT = `${AWKWARD}\r\nEND:VCARD\n${LONG}`;
const ESCAPED = `Zażółć "gęślą" & 'jaźń'\\; a\\, b \\\\ 100% + \${x} 日本語`;
const ESCAPED_TEXT = `${ESCAPED}\\nEND:VCARD\\n${LONG}`;

describeServer(RADICALE, (server) => {
  /** Radicale parses what it gets and writes it anew, so these lines are what it understood. */
  async function linesOf(path) {
    const response = await ask(`${server.url}/web/${path}`, { headers: basic('web', PASSWORD) });
    return (await response.text()).replaceAll('\r\n ', '').trim().split('\r\n');
  }

  async function start() {
    const environment = { RADICALE_URL: server.url, RADICALE_PASSWORD: PASSWORD };
    const sink = await startExample(exampleFiles('recipes/radicale'), environment);
    return { ...sink, send: (form, fields) => sink.post(fields, { path: `/forms/${form}` }) };
  }

  test('a contact keeps its text, has no line for a blank field, and is not replaced', async () => {
    const { send } = await start();
    const fields = { firstName: 'A, B', lastName: 'Ż; C', email: 'a+b@example.org', phone: '', note: TEXT };
    expect((await send('contact', fields)).json).toMatchObject({ status: 'success', httpStatusCode: 201 });
    expectError(await send('contact', { ...fields, note: 'Other' }), 424, 'target_rejected', /exists already/);
    expect(await linesOf('book/a+b@example.org.vcf')).toEqual([
      'BEGIN:VCARD',
      'VERSION:3.0',
      'UID:a+b@example.org',
      'EMAIL:a+b@example.org',
      'FN:A\\, B Ż\\; C',
      'N:Ż\\; C;A\\, B;;;',
      `NOTE:${ESCAPED_TEXT}`,
      'END:VCARD',
    ]);
  });

  test('the calendars are the choice, and the address book is not among them', async () => {
    const { get, send } = await start();
    const page = (await get('/forms/appointment', BROWSER)).text;
    expect(page).toMatch(/value="visits".*Visits &amp; tours/s);
    expect(page).toMatch(/value="calls".*Calls/s);
    expect(page).not.toContain('Contacts');
    const answer = await send('appointment', { calendar: 'book', day: '2030-01-31', start: '9:30', subject: 'A' });
    expect(answer.json.errors).toMatchObject([{ field: 'calendar', code: 'choice' }]);
  });

  test('an appointment is booked once, and is listed on its day alone', async () => {
    const { get, post, send } = await start();
    const fields = { calendar: 'visits', day: '2030-01-31', start: '9:30', subject: AWKWARD, details: TEXT };
    expect((await send('appointment', fields)).json).toMatchObject({ status: 'success' });
    expect((await send('appointment', { ...fields, day: '2030-02-02', details: '' })).status).toBe(200);
    expectError(await send('appointment', { ...fields, subject: 'Rival' }), 424, 'target_rejected', /exists already/);
    expect((await post(fields, { path: '/forms/appointment', headers: BROWSER })).text).toContain('choose another');
    expect(await linesOf('visits/2030-01-31-09:30.ics')).toEqual(
      expect.arrayContaining([
        'DTSTART:20300131T093000',
        expect.stringMatching(/^DTSTAMP:/),
        `SUMMARY:${ESCAPED}`,
        `DESCRIPTION:${ESCAPED_TEXT}`,
      ]),
    );

    const booked = async (day) => (await get(`/lists/booked?calendar=visits&day=${day}`)).json;
    expect(await booked('20300131')).toEqual({
      items: [{ href: '/web/visits/2030-01-31-09%3A30.ics' }],
      properties: {},
      total: 1,
    });
    expect((await booked('20300201')).items).toEqual([]);
  });
});
