import { copyFileSync, mkdirSync } from 'node:fs';
import { join } from 'node:path';
import { ask } from './server.ts';

const HOME = '/usr/share/redmine';
// Debian migrates it on installation, and lets root and the group www-data read it.
const EMPTY_DATABASE = '/var/lib/dbconfig-common/sqlite3/redmine/instances/default/redmine_default';

export const KEY = '0123456789abcdef0123456789abcdef01234567';

/** Debian's Redmine, on a copy of its database. redmine.rb says what is in it. */
export const REDMINE = {
  title: 'Redmine',
  files: [`${HOME}/config.ru`, EMPTY_DATABASE, '/usr/bin/puma'],
  async start(server) {
    const database = join(server.folder, 'redmine.db');
    copyFileSync(EMPTY_DATABASE, database);
    mkdirSync(join(server.folder, 'files'));
    const args = [join(import.meta.dirname, 'redmine.rb'), String(server.port), join(server.folder, 'files'), KEY];
    await server.launch('ruby', args, () => ask(`${server.url}/trackers.json`), {
      cwd: HOME,
      env: {
        RAILS_ENV: 'production',
        REDMINE_INSTANCE: 'default',
        RAILS_LOG_TO_STDOUT: '1',
        DATABASE_URL: `sqlite3:${database}`,
      },
    });
  },
};
