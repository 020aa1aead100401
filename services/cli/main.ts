#!/usr/bin/env node
import { Command, CommanderError, InvalidArgumentError, Option } from 'commander';
import { messageOf, SinkError } from '#shared/base/result/errors.ts';
import { packageManifest } from '#shared/base/settings/package-files.ts';
import { ConfigError } from '#shared/base/settings/problem.ts';
import { MalformedError } from '#shared/base/text/position.ts';
import { FINDINGS, HALF_DONE } from '#shared/features/flow/half-done/words.ts';
import { DELIVERY_STATES, SUBMISSION_OUTCOMES } from '#shared/io/store/tables.ts';
import { ListenError } from '../listen.ts';
import { OutputError, UsageError } from './usage.ts';

const { version, description } = packageManifest();
const config = (): Option => new Option('-c, --config <file>', 'the configuration file').default('formsink.yaml');
const port = (): Option =>
  new Option('-p, --port <number>', 'the port to listen on').default(8080).argParser(wholeNumber(0, 65_535));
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
  .option('--no-courier', 'leave queued deliveries to a separate courier')
  .option('--watch', "reload when the project's files change")
  .addOption(
    new Option('--workers <number>', 'serve from so many processes').argParser(wholeNumber(1, 256)).conflicts('watch'),
  )
  .action(async (options) => (await import('./serve.ts')).serve(options));

program
  .command('courier')
  .description('send queued deliveries, without the public routes')
  .addOption(config())
  .action(async (options) => (await import('./courier.ts')).courier(options));

program
  .command('demo')
  .description('run the starter project with sample APIs as its targets, and a page of working forms')
  .addOption(port())
  .addOption(host())
  .action(async (options) => (await import('./demo.ts')).demo(options));

program
  .command('init')
  .description('write a starter project')
  .argument('[folder]', 'where to write it', '.')
  .action(async (folder: string) => (await import('./init.ts')).init(folder));

program
  .command('import')
  .description('write a form from a WSDL, XSD, OpenAPI or OData description, or from a sample request')
  .argument('<description>', 'a file or a URL')
  .addOption(config())
  .addOption(new Option('--list', 'name what can become a form').conflicts(['operation', 'name', 'all']))
  .option('--json', 'with --list, print JSON')
  .option('--operation <name>', 'the one to make a form of')
  .option('--name <form>', "the form's name")
  .option('--url <base>', "the service's address, in place of the description's own")
  .option('--all', 'take the optional fields too')
  .option('--fetch', 'let it read what it refers to on the network')
  .option('--allow <folder>', 'let it read what it refers to in this folder too')
  .action(async (source: string, options) => (await import('./import.ts')).importDescription(source, options));

program
  .command('check')
  .description("check a project's files, and that they fit each other")
  .addOption(config())
  .action(async (options) => (await import('./check.ts')).check(options));

program
  .command('preview')
  .description('print the request and the mails that a post would cause')
  .argument('<form>', "a named form, or the first of a /ddc post's fields")
  .argument('[fields...]', 'name=value, or name=@file for a file field')
  .addOption(config())
  .option('--send', 'really send them, and print the answers and what the form makes of them')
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
  .command('openapi')
  .description('print an OpenAPI 3.1 document for the configured routes')
  .addOption(config())
  .action(async (options) => (await import('./openapi.ts')).openapi(options));

program
  .command('sign')
  .description('sign the ddc.* forms of an HTML file, or fields given as name=value')
  .argument('<input...>', 'an HTML file, or name=value fields')
  .addOption(config())
  .option('--pin <field>', 'a value field that visitors may not change; repeat it for more', collect)
  .option('--expires-in <time>', 'how long the signature holds', '1d')
  .option('--write', 'rewrite the HTML file instead of printing it')
  .action(async (input: string[], options) => (await import('./sign.ts')).sign(input, options));

const deliveries = program.command('deliveries').description('list and act on queued deliveries and half-done flows');
const filtered = (name: string): Command =>
  deliveries
    .command(name)
    .addOption(config())
    .addOption(new Option('--state <state>', 'those in this state').choices([...DELIVERY_STATES, HALF_DONE]))
    .option('--target <name>', 'those for this target')
    .option('--form <name>', 'those from this form');

filtered('list')
  .description('list deliveries, newest first')
  .option('--limit <number>', 'at most so many', wholeNumber(1, 1_000_000), 100)
  .option('--json', 'print JSON')
  .action(async (options) => (await import('./deliveries.ts')).list(options));

deliveries
  .command('show')
  .description('show a delivery and its attempts')
  .argument('<id>')
  .addOption(config())
  .option('--payload', 'also show the request and the result, which hold what the visitor wrote')
  .action(async (id: string, options) => (await import('./deliveries.ts')).show(id, options));

for (const [action, description] of [
  ['retry', 'send deliveries again'],
  ['discard', 'delete deliveries for good'],
] as const) {
  filtered(action)
    .description(description)
    .argument('[ids...]')
    .action(async (ids: string[], options) => (await import('./deliveries.ts')).act(action, ids, options));
}

for (const [action, description] of [
  ['resume', 'go on with half-done flows'],
  ['undo', 'take back the writes of half-done flows'],
] as const) {
  deliveries
    .command(action)
    .description(description)
    .argument('[ids...]')
    .addOption(config())
    .option('--form <name>', 'all those from this form')
    .addOption(new Option('--uncertain <finding>', 'what became of their uncertain writes').choices(FINDINGS))
    .action(async (ids: string[], options) => (await import('./deliveries.ts')).settleFlows(action, ids, options));
}

const submissions = program.command('submissions').description('read and act on what forms with keep have stored');
const inbox = (name: string): Command => submissions.command(name).addOption(config());
const searchable = (name: string): Command =>
  inbox(name)
    .option('--form <name>', 'those from this form')
    .addOption(new Option('--outcome <outcome>', 'those that ended so').choices(SUBMISSION_OUTCOMES))
    .option('--since <day>', 'from the start of this day in UTC, or from a time such as 2026-03-31T14:00Z')
    .option('--until <day>', 'to the end of this day in UTC, or to just before such a time')
    .option('--search <words>', 'those that have all of these whole words');

searchable('list')
  .description('list submissions, newest first')
  .option('--limit <number>', 'at most so many', wholeNumber(1, 1000), 100)
  .option('--before <number>', 'the next page, as the last one names it', wholeNumber(1, Number.MAX_SAFE_INTEGER))
  .option('--json', 'print JSON')
  .action(async (options) => (await import('./submissions.ts')).list(options));

inbox('show')
  .description("show a submission, the target's reply, and its deliveries and mails")
  .argument('<id>')
  .option('--json', 'print JSON')
  .addOption(
    new Option('--file <number>', 'write the bytes of this one of its files')
      .argParser(wholeNumber(1, 1_000_000))
      .conflicts('json'),
  )
  .option('-o, --output <file>', 'with --file, where to save it')
  .action(async (id: string, options) => (await import('./submissions.ts')).show(id, options));

searchable('export')
  .description('write all that match, newest first')
  .addOption(new Option('--format <format>', 'for a spreadsheet or a program').choices(['csv', 'json']).default('csv'))
  .option('-o, --output <file>', 'save it here, once it is complete')
  .action(async (options) => (await import('./submissions.ts')).exportAll(options));

inbox('resend')
  .description('send a submission again, through its form as that is now')
  .argument('<id>')
  .option('--force', 'even if it may arrive twice')
  .action(async (id: string, options) => (await import('./submissions.ts')).sendAgain(id, options));

inbox('delete')
  .description('delete submissions for good, with their queued writes and mails')
  .argument('[ids...]')
  .option('--address <email>', 'list all that have this address in them')
  .option('--yes', 'with --address, delete them')
  .action(async (ids: string[], options) => (await import('./submissions.ts')).erase(ids, options));

try {
  await program.parseAsync();
} catch (error) {
  // A listener that did start would keep the process alive.
  process.exit(report(error));
}

function wholeNumber(least: number, most: number): (text: string) => number {
  return (text) => {
    if (/^\d+$/.test(text) && Number(text) >= least && Number(text) <= most) return Number(text);
    throw new InvalidArgumentError(`Expected a number from ${least} to ${most}.`);
  };
}

/** Exit code 2 means that the input is wrong, and 1 that the work failed. */
function report(error: unknown): number {
  if (error instanceof CommanderError) return error.exitCode === 0 ? 0 : 2;
  if (
    ![ConfigError, UsageError, SinkError, MalformedError, ListenError, OutputError].some(
      (kind) => error instanceof kind,
    )
  )
    throw error;
  const reason = error instanceof SinkError ? error.details.reason : undefined;
  console.error(messageOf(error) + (reason ? ` (${reason})` : ''));
  if (error instanceof SinkError && error.details.diagnosis) console.error(error.details.diagnosis);
  return error instanceof ListenError ||
    error instanceof OutputError ||
    (error instanceof SinkError && /^(overloaded|target_(?!not))/.test(error.code))
    ? 1
    : 2;
}
