import { existsSync } from 'node:fs';
import { resolve } from 'node:path';
import type { Report } from '#shared/base/settings/report.ts';
import { familyOfType } from '#shared/base/text/media-type.ts';
import { requestsOf } from '#shared/features/named-form/named-form.ts';
import type { Config } from './config.ts';

/** What formsink.yaml may well hold by mistake. */
export function warnOfSettings({ settings, folder, targets, forms, lists }: Config, warn: Report): void {
  for (const [name, { url }] of Object.entries(settings.databases)) {
    const path = url.slice('sqlite:'.length);
    if (url.startsWith('sqlite:') && !existsSync(resolve(folder, path)))
      warn(['databases', name, 'url'], `The SQLite file ${path} does not exist, and formsink does not create it.`);
  }
  warnOfOrder(forms, targets, warn);
  // A form's own check has judged the type by that form's document. What is left is /ddc, which sends XML or JSON.
  const judged = new Set([
    ...[...forms.values()].flatMap(requestsOf).map(({ request }) => request.target),
    ...[...lists.values()].flatMap(({ target, question }) => (question?.body ? target.name : [])),
    ...(settings.scripts?.targets ?? []),
  ]);
  for (const {
    name,
    settings: { contentType = '' },
    adapters,
  } of targets.values()) {
    const family = familyOfType(contentType);
    if ((family === 'URL-encoded' || family === 'multipart') && !judged.has(name) && adapters.length === 0)
      warn(
        ['targets', name, 'contentType'],
        `It only labels the document, which stays XML or JSON. To send it ${family}, use a named form with body.`,
      );
  }
}

function warnOfOrder(forms: Config['forms'], targets: Config['targets'], warn: Report): void {
  const posts = [...forms.values()].flatMap(requestsOf).filter(({ request }) => request.method === 'post');
  for (const { name, settings } of targets.values()) {
    const queuesPosts = settings.delivery !== 'sync' && posts.some(({ request }) => request.target === name);
    if (queuesPosts && settings.ordered === undefined)
      warn(
        ['targets', name, 'delivery'],
        'Queued POSTs to one URL go one at a time, so one that keeps failing holds up all others. Say ordered: false if their order does not matter, or else ordered: true.',
      );
  }
}
