import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { ask, basic } from './server.ts';

export const PASSWORD = 'only-for-tests';

const COLLECTIONS = [
  ['book', 'Contacts', '<addressbook xmlns="urn:ietf:params:xml:ns:carddav"/>'],
  ['visits', 'Visits &amp; tours', '<calendar xmlns="urn:ietf:params:xml:ns:caldav"/>'],
  ['calls', 'Calls', '<calendar xmlns="urn:ietf:params:xml:ns:caldav"/>'],
];

/** Radicale with the user `web`, who has an address book and two calendars. */
export const RADICALE = {
  title: 'Radicale',
  files: ['/usr/bin/radicale'],
  async start(server) {
    const lines = [
      ...['[server]', `hosts = 127.0.0.1:${server.port}`],
      ...['[auth]', 'type = htpasswd', 'htpasswd_filename = users', 'htpasswd_encryption = plain'],
      ...['[rights]', 'type = owner_only', '[storage]', 'filesystem_folder = data'],
    ];
    writeFileSync(join(server.folder, 'config'), lines.join('\n'));
    writeFileSync(join(server.folder, 'users'), `web:${PASSWORD}\n`);
    await server.launch('/usr/bin/radicale', ['--config', 'config'], () => ask(server.url, { method: 'OPTIONS' }));
    for (const [id, name, type] of COLLECTIONS) {
      const properties = `<resourcetype><collection/>${type}</resourcetype><displayname>${name}</displayname>`;
      const body = `<mkcol xmlns="DAV:"><set><prop>${properties}</prop></set></mkcol>`;
      await ask(`${server.url}/web/${id}/`, { method: 'MKCOL', headers: basic('web', PASSWORD), body });
    }
  },
};
