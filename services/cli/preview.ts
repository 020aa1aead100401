import { readFileSync } from 'node:fs';
import { basename } from 'node:path';
import { lookup } from 'mime-types';
import { describeFileError } from '../../shared/config/files.ts';
import { loadConfig } from '../../shared/config/load.ts';
import type { NamedForm } from '../../shared/form/form.ts';
import { withListedOptions } from '../../shared/form/listed-options.ts';
import { interpretForm } from '../../shared/form/submission.ts';
import { describeRequest } from '../../shared/outbound/describe.ts';
import { admit } from '../../shared/pipeline/admit.ts';
import { Runtime } from '../../shared/pipeline/runtime.ts';
import { buildRequest, interpretAsAuthor } from '../../shared/pipeline/submit.ts';
import type { Upload } from '../../shared/protocol/posted-form.ts';
import type { Submission } from '../../shared/protocol/submission.ts';
import { silentLogger } from '../../shared/telemetry/log.ts';
import { unknownName } from '../../shared/text/wording.ts';
import { type ConfigOption, parseAssignments, requireForm, UsageError } from './usage.ts';

export async function preview(first: string, rest: readonly string[], options: ConfigOption): Promise<void> {
  const config = await loadConfig(options.config);
  const runtime = new Runtime(config, silentLogger());
  try {
    const submission = first.includes('=')
      ? interpretAsAuthor(parseAssignments([first, ...rest]).map(([name, value]) => ({ name, value })))
      : formSubmission(await withListedOptions(requireForm(config, first), runtime, {}), rest);
    console.log(describeRequest(await buildRequest(admit(submission, config), runtime, {})));
  } finally {
    await runtime.close();
  }
}

function formSubmission(form: NamedForm, words: readonly string[]): Submission {
  const fields = parseAssignments(words).map(([name, value]) => {
    const format = form.rules.get(name)?.format;
    if (format === undefined) throw new UsageError(unknownName('field', name, form.rules.keys()));
    return { name, value: format.kind === 'file' ? readUpload(value.replace(/^@/, '')) : value };
  });
  return interpretForm(form, { fields, unreadable: [] }, form.settings.language);
}

function readUpload(path: string): Upload {
  try {
    const bytes = readFileSync(path);
    return {
      filename: basename(path),
      contentType: lookup(path) || 'application/octet-stream',
      bytes,
      size: bytes.length,
      charset: 'utf-8',
    };
  } catch (error) {
    throw new UsageError(`${path} ${describeFileError(error)}.`);
  }
}
