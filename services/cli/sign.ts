import { readFileSync, writeFileSync } from 'node:fs';
import { ddcFormsIn, type HtmlForm } from '#shared/authoring/html-form/forms.ts';
import { HtmlSource, type Splice } from '#shared/authoring/html-form/source.ts';
import { SinkError } from '#shared/base/result/errors.ts';
import { describeFileError } from '#shared/base/settings/files.ts';
import { ConfigError, type Problem } from '#shared/base/settings/problem.ts';
import { MalformedError } from '#shared/base/text/position.ts';
import type { Config } from '#shared/project/config.ts';
import { loadConfig } from '#shared/project/load.ts';
import { type SignOptions, signFields } from '#shared/project/sign-fields.ts';
import { parameterName } from '#shared/sending/ddc/parameters.ts';
import { isSigned } from '#shared/sending/ddc/signature.ts';
import { type ConfigOption, count, parseAssignments, UsageError } from './usage.ts';

interface Options extends ConfigOption, SignOptions {
  readonly write?: boolean;
}

export async function sign(input: readonly string[], options: Options): Promise<void> {
  const config = await loadConfig(options.config);
  const [file = ''] = input;
  if (input.length > 1 || file.includes('=')) return console.log(signFields(config, parseAssignments(input), options));

  const source = readSource(file);
  const forms = ddcFormsIn(source.text);
  if (forms.length === 0) throw new UsageError(`${file} has no form with ddc.* fields.`);
  const stray = options.pin?.find((pin) => !forms.some(({ controls }) => controls.some(({ name }) => name === pin)));
  if (stray !== undefined) throw new UsageError(`No form in ${file} has the field ${stray}.`);
  const problems: Problem[] = [];
  const splices = forms.flatMap((form) => {
    try {
      return signForm(form, config, options);
    } catch (error) {
      if (!(error instanceof SinkError)) throw error;
      problems.push({ file, line: form.line, message: error.message });
      return [];
    }
  });
  if (problems.length > 0) throw new ConfigError(problems);
  if (options.write) {
    writeFileSync(file, source.splice(splices));
    console.log(`Signed ${count(forms.length, 'form')} in ${file}.`);
  } else {
    process.stdout.write(source.splice(splices));
  }
}

function readSource(file: string): HtmlSource {
  try {
    return new HtmlSource(readFileSync(file));
  } catch (error) {
    throw new UsageError(
      error instanceof MalformedError ? `${file}, ${error.describe()}` : `${file} ${describeFileError(error)}.`,
    );
  }
}

function signForm(
  { controls, contentStart }: HtmlForm,
  config: Config,
  { pin = [], expiresIn }: SignOptions,
): Splice[] {
  const pinned = controls.filter(({ name, pinned }) => pinned || pin.includes(name)).map(({ name }) => name);
  const chosen = controls.find(({ name, fixed }) => !fixed && (pinned.includes(name) || isSigned(parameterName(name))));
  if (chosen) throw new SinkError('bad_parameter', `${chosen.name} would be signed, so it must be a hidden input.`);
  const fields = controls.map(({ name, value, fixed }) => [name, fixed ? value : ''] as const);
  const text = `<input type="hidden" name="ddc.signature" value="${signFields(config, fields, { pin: pinned, expiresIn })}">`;
  const earlier = controls.filter(({ name }) => parameterName(name) === 'ddc.signature');
  if (earlier.length === 0) return [{ start: contentStart, end: contentStart, text }];
  return earlier.map(({ start, end }, index) => ({ start, end, text: index === 0 ? text : '' }));
}
