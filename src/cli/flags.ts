import { type Command, Option } from 'commander';
import type { VerifyOptions } from '../config/options';
import { parseAllowance, parseExpectation, parseFailOn, wholeNumber } from '../config/values';
import type { Scope } from '../policy/subject';
import { REPORT_FORMATS } from '../report/formats';
import { Trouble } from '../trouble';
import type { Terminal } from './terminal';

/** The flags of all commands, as commander gives them. */
export interface Flags {
  readonly config?: string;
  readonly state?: string;
  readonly files?: string[];
  readonly failOn?: string;
  readonly failOnException?: boolean;
  readonly failOnSuspect?: boolean;
  readonly strict?: boolean;
  readonly markers?: boolean;
  readonly context?: string;
  readonly allow?: string[];
  readonly allowMissing?: boolean;
  readonly format?: string;
  readonly report?: string[];
  readonly maxFindings?: string;
  readonly quiet?: boolean;
  readonly color?: boolean;
  readonly shard?: string;
  readonly settle?: string;
  readonly settleTimeout?: string;
  readonly name?: string;
  readonly expect?: string[];
  readonly capture?: boolean;
  readonly mute?: boolean;
  readonly failFast?: boolean;
  readonly poll?: boolean;
  readonly end?: boolean;
  readonly prune?: boolean;
  readonly narrow?: boolean;
  readonly byTest?: boolean;
  readonly reason?: string;
}

/** The shared flags of the commands that read logs but print no report. */
export const CHECK_FLAGS = [
  '--config',
  '--state',
  '--files',
  '--fail-on',
  '--no-fail-on-exception',
  '--fail-on-suspect',
  '--strict',
  '--markers',
  '--allow-missing',
  '--quiet',
];

const HTML_CONTEXT = 3;

const repeatable = (value: string, earlier: string[] = []) => [...earlier, value];

/** Every command takes all of these, so that a script can pass the same to each. Its help lists those in `shown`, and those that it has described itself. */
export function addSharedFlags(command: Command, shown?: readonly string[]): Command {
  const options = [
    new Option('--config <file>', 'the config (default: the nearest .logcheck.yml)'),
    new Option('--state <dir>', 'the state folder (default: .logcheck)'),
    new Option('--files <glob>', 'a log to check; repeatable').argParser(repeatable),
    new Option('--fail-on <level>', 'trace, debug, info, warn, error (default), fatal or any'),
    new Option('--fail-on-exception').hideHelp(),
    new Option('--no-fail-on-exception', 'a stack trace alone does not fail'),
    new Option('--fail-on-suspect', 'an alarming line with no level fails'),
    new Option('--markers', 'obey "logcheck:" lines in the logs'),
    new Option('--strict', 'a line in no known format fails'),
    new Option('--allow <text>', 'excuse records that hold this text; repeatable').argParser(repeatable),
    new Option('--allow-missing', 'a glob may match nothing'),
    new Option('--format <name>', REPORT_FORMATS.join(', ')),
    new Option('--report <name=file>', 'also write a report to a file; repeatable').argParser(repeatable),
    new Option('--by-test', 'list the findings by test'),
    new Option('--context <n>', 'show this many lines before each example'),
    new Option('--max-findings <n>', 'how many findings are listed (default: 1000)'),
    new Option('--quiet', 'on a pass, print only what went unread'),
    new Option('--no-color', 'print no colour'),
  ];
  for (const option of options) {
    if (command.options.some(({ long }) => long === option.long)) continue;
    command.addOption(shown && !shown.includes(option.long as string) ? option.hideHelp() : option);
  }
  return command;
}

export function addSettleFlags(command: Command): Command {
  return command
    .option('--settle <duration>', 'first wait until no log has changed for this long')
    .option('--settle-timeout <duration>', 'but no longer than this (default: 30s)');
}

export function addShardFlag(command: Command): Command {
  return command.option('--shard <k/n>', 'leave "expect" and unused rules to "merge"');
}

export function addExpectFlag(command: Command): Command {
  return command.option('--expect <level[:text]>', 'a record that must occur; repeatable, in order', repeatable);
}

export function maxFindingsOf({ maxFindings }: Flags): number | undefined {
  return maxFindings === undefined ? undefined : wholeNumber(maxFindings, '--max-findings');
}

function contextOf({ context, format, report = [] }: Flags): number | undefined {
  if (context !== undefined) return wholeNumber(context, '--context');
  return format === 'html' || report.some((text) => text.startsWith('html=')) ? HTML_CONTEXT : undefined;
}

/** `globs` are the command's arguments. */
export function optionsOf(flags: Flags, { cwd, env }: Terminal, globs: readonly string[] = []): VerifyOptions {
  const { config, state, failOnException, failOnSuspect, strict, markers, allow, allowMissing } = flags;
  const { settle, settleTimeout, shard } = flags;
  const files = [...globs, ...(flags.files ?? [])];
  if (files.includes(''))
    throw new Trouble('usage', 'A file name is empty. If it comes from a variable, check that the variable is set.');
  const failOn = flags.failOn === undefined ? undefined : parseFailOn(flags.failOn, '--fail-on');
  return {
    cwd,
    env,
    config,
    state,
    files,
    failOn,
    failOnException,
    failOnSuspect,
    strict,
    markers,
    context: contextOf(flags),
    allow,
    allowMissing,
    maxFindings: maxFindingsOf(flags),
    // Only some commands have these, and the others refuse the keys.
    ...(shard === undefined ? {} : { shard }),
    ...((settle ?? settleTimeout) === undefined ? {} : { settle, settleTimeout }),
  };
}

/** For commands that read whole files, where `-` is standard input. */
export function wholeFileOptionsOf(flags: Flags, terminal: Terminal, globs: readonly string[]) {
  const all = [...globs, ...(flags.files ?? [])];
  const options = optionsOf({ ...flags, files: all.filter((glob) => glob !== '-') }, terminal);
  return { ...options, input: all.includes('-') ? terminal.stdin : undefined };
}

export function scopeOf(name: string | undefined, flags: Flags): Scope {
  if (name?.trim() === '') throw new Trouble('usage', "The scope's name is empty. Name it after its test.");
  return {
    name,
    allow: flags.allow?.map((text) => parseAllowance(text, '--allow')),
    expect: flags.expect?.map((text) => parseExpectation(text, '--expect')),
  };
}
