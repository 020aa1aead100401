import { resolve } from 'node:path';
import type { SecureContext } from 'node:tls';
import type { Report } from '#shared/base/settings/report.ts';
import { percentDecodeText } from '#shared/base/text/percent.ts';
import { loadTls } from '../target/tls.ts';
import type { MailSettings } from './schema.ts';
import { FOLDER_SCHEME } from './schema.ts';

/** Where mail is handed in. */
export interface MailServer {
  readonly settings: MailSettings;
  readonly secureContext?: SecureContext;
  /** For a `folder:` URL. */
  readonly folder?: string;
}

export function compileMailServer(settings: MailSettings, projectFolder: string, report: Report): MailServer {
  const { url, tls } = settings;
  if (url.protocol === FOLDER_SCHEME)
    return { settings, folder: resolve(projectFolder, percentDecodeText(url.pathname)) };
  return { settings, secureContext: loadTls({ tls, url }, projectFolder, report).secureContext };
}
