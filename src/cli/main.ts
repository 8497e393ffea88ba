import { Command, CommanderError } from 'commander';
import { version } from '../../package.json';
import { jsonText } from '../report/json';
import { troubleReport } from '../report/report';
import { printable } from '../report/sanitise';
import { Trouble } from '../trouble';
import type { CommandSpec } from './command';
import { baseline } from './commands/baseline';
import { explain } from './commands/explain';
import { init } from './commands/init';
import { mark } from './commands/mark';
import { merge } from './commands/merge';
import { run } from './commands/run';
import { scan } from './commands/scan';
import { start } from './commands/start';
import { verify } from './commands/verify';
import { watch } from './commands/watch';
import { addSharedFlags, type Flags } from './flags';
import { Presenter } from './presenter';
import type { Terminal } from './terminal';

const COMMANDS = [start, verify, scan, run, watch, mark, baseline, explain, merge, init];
const CLOSING_HELP = `
Examples:
  logcheck start && npm test && logcheck verify
  logcheck run -- npm test
  logcheck scan "logs/*.log" --fail-on warn

Exit codes: 0 checked and clean, 1 findings, 2 could not check.`;

async function execute(spec: CommandSpec, args: string[], flags: Flags, terminal: Terminal): Promise<number> {
  const presenter = new Presenter(flags, terminal);
  try {
    presenter.checkFlags();
    return await spec.execute({ args, flags, terminal, presenter });
  } catch (error) {
    // A crash must not exit 1, which would mean that the logs were checked.
    const crash = {
      code: 'internal',
      message: `logcheck failed, which is a fault of its own. Please report it.\n${(error as Error)?.stack ?? error}`,
    };
    return presenter.present(troubleReport(error instanceof Trouble ? error : crash));
  }
}

/** Runs one command line, without `node` and the script, and gives its exit code. */
export async function main(argv: readonly string[], terminal: Terminal): Promise<number> {
  let code = 0;
  const program = new Command('logcheck')
    .description('Fail the build when the application logs errors during its tests.')
    .version(version)
    .addHelpText('after', CLOSING_HELP)
    .enablePositionalOptions()
    .exitOverride()
    .configureOutput({
      writeOut: (text) => terminal.stdout.write(text),
      writeErr: (text) => terminal.stderr.write(printable(text)),
    });
  const named = COMMANDS.filter(({ usage }) => usage.split(' ')[0] === argv[0]);
  for (const spec of named.length > 0 ? named : COMMANDS) {
    const command = program.command(spec.usage).description(spec.summary);
    spec.addFlags?.(command);
    addSharedFlags(command, spec.shared)
      .addHelpText('after', `\nExamples:\n${spec.examples.map((example) => `  logcheck ${example}`).join('\n')}`)
      .showHelpAfterError(`See "logcheck ${command.name()} --help".`)
      .action(async () => {
        code = await execute(spec, command.args, command.opts(), terminal);
      });
  }
  try {
    await program.showHelpAfterError('See "logcheck --help".').parseAsync(argv, { from: 'user' });
    return code;
  } catch (error) {
    if (!(error instanceof CommanderError)) throw error;
    if (error.exitCode === 0) return 0;
    const own = argv.slice(0, argv.includes('--') ? argv.indexOf('--') : undefined);
    if (
      own.some((word, position) => word === '--format=json' || (word === '--format' && own[position + 1] === 'json'))
    ) {
      terminal.stdout.write(jsonText(troubleReport({ code: 'usage', message: error.message.replace(/^error: /, '') })));
    }
    return 2;
  }
}
