#!/usr/bin/env node
import { readFileSync } from 'node:fs';
import { Command, CommanderError, InvalidArgumentError, Option } from 'commander';
import { ConfigError } from '../../shared/config/problem.ts';
import { messageOf, SinkError } from '../../shared/protocol/errors.ts';
import { MalformedError } from '../../shared/text/position.ts';
import { ListenError } from '../listen.ts';
import { packageFile } from '../package-files.ts';
import { UsageError } from './usage.ts';

const { version, description }: { version: string; description: string } = JSON.parse(
  readFileSync(packageFile('package.json'), 'utf8'),
);
const config = (): Option => new Option('-c, --config <file>', 'the configuration file').default('formsink.yaml');
const port = (): Option =>
  new Option('-p, --port <number>', 'the port to listen on').default(8080).argParser(parsePort);
const host = (): Option => new Option('--host <address>', 'the address to listen on').default('127.0.0.1');
const collect = (value: string, earlier: string[] = []): string[] => [...earlier, value];

// Each command is imported when it runs, so that none pays for the others' libraries.
const program = new Command('formsink')
  .description(description)
  .version(version)
  .showHelpAfterError('Try --help.')
  .exitOverride();

program
  .command('serve')
  .description('run the service')
  .addOption(config())
  .addOption(port())
  .addOption(host())
  .option('--watch', "reload when the project's files change")
  .action(async (options) => (await import('./serve.ts')).serve(options));

program
  .command('demo')
  .description('run the service with a small blog as its target, and a page of working forms')
  .addOption(port())
  .addOption(host())
  .action(async (options) => (await import('./demo.ts')).demo(options));

program
  .command('init')
  .description('write a starter project')
  .argument('[folder]', 'where to write it', '.')
  .action(async (folder: string) => (await import('./init.ts')).init(folder));

program
  .command('check')
  .description("check a project's files, and that they fit each other")
  .addOption(config())
  .action(async (options) => (await import('./check.ts')).check(options));

program
  .command('preview')
  .description('print the request that a post would cause, without sending it')
  .argument('<form>', "a named form, or the first of a /ddc post's fields")
  .argument('[fields...]', 'name=value, or name=@file for a file field')
  .addOption(config())
  .action(async (form: string, fields: string[], options) =>
    (await import('./preview.ts')).preview(form, fields, options),
  );

program
  .command('test')
  .description('run the cases in <form>.test.yaml files, without the network')
  .argument('[forms...]', 'only these forms')
  .addOption(config())
  .action(async (forms: string[], options) => (await import('./test.ts')).test(forms, options));

program
  .command('sign')
  .description('sign the ddc.* forms of an HTML file, or fields given as name=value')
  .argument('<input...>', 'an HTML file, or name=value fields')
  .addOption(config())
  .option('--pin <field>', 'a value field that visitors may not change; repeat it for more', collect)
  .option('--expires-in <time>', 'how long the signature holds', '1d')
  .option('--write', 'rewrite the HTML file instead of printing it')
  .action(async (input: string[], options) => (await import('./sign.ts')).sign(input, options));

try {
  await program.parseAsync();
} catch (error) {
  // A listener that did start would keep the process alive.
  process.exit(report(error));
}

function parsePort(text: string): number {
  if (/^\d+$/.test(text) && Number(text) <= 65_535) return Number(text);
  throw new InvalidArgumentError('Expected a number from 0 to 65535.');
}

/** Exit code 2 means that the input is wrong, and 1 that the work failed. */
function report(error: unknown): number {
  if (error instanceof CommanderError) return error.exitCode === 0 ? 0 : 2;
  if (![ConfigError, UsageError, SinkError, MalformedError, ListenError].some((kind) => error instanceof kind))
    throw error;
  console.error(messageOf(error));
  return error instanceof ListenError ? 1 : 2;
}
