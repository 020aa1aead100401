import { copyFileSync, mkdirSync } from 'node:fs';
import { join } from 'node:path';
import { ask } from './server.ts';

const HOME = '/usr/share/wordpress';

export const USER = 'forms';
export const PASSWORD = 'onlyForTests0123456789ab';

/** Debian's WordPress on PHP's own server, with a MariaDB that has only a socket. */
export const WORDPRESS = {
  title: 'WordPress',
  files: [`${HOME}/wp-load.php`, '/usr/bin/php', '/usr/sbin/mariadbd'],
  async start(server) {
    const { folder, port, url } = server;
    const socket = join(folder, 'db.sock');
    // Without grant tables an empty folder will do, which saves the seconds of mariadb-install-db.
    mkdirSync(join(folder, 'db'));
    const database = [
      ...['--no-defaults', `--datadir=${folder}/db`, `--socket=${socket}`, '--skip-networking', '--skip-grant-tables'],
      ...['--skip-innodb', '--default-storage-engine=MyISAM', ...(process.getuid() === 0 ? ['--user=root'] : [])],
    ];
    await server.launch('/usr/sbin/mariadbd', database, () =>
      server.run('mariadb', ['--no-defaults', '--socket', socket, '--execute', 'create database wp']),
    );

    // WordPress looks for its configuration beside its real files, so links would not do.
    const leftOut = ['.htaccess', 'wp-config.php', 'js', 'akismet'].map((name) => `--exclude=${name}`);
    mkdirSync(join(folder, 'www'));
    await server.run('sh', ['-c', `tar -chC ${HOME} ${leftOut.join(' ')} . | tar -xC www`]);
    copyFileSync(join(import.meta.dirname, 'wordpress-config.php'), join(folder, 'www/wp-config.php'));

    const env = { SITE_URL: url, DATABASE_SOCKET: socket };
    await server.run('php', [join(import.meta.dirname, 'wordpress-install.php'), USER, PASSWORD], { env });
    const args = ['-d', 'opcache.enable_cli=1', '-S', `127.0.0.1:${port}`, '-t', 'www'];
    await server.launch('php', args, () => ask(`${url}/wp-json/wp/v2/posts`), { env });
  },
};
