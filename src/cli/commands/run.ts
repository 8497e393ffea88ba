import { Trouble } from '../../trouble';
import type { CommandSpec } from '../command';
import { addExpectFlag, addSettleFlags, addShardFlag, optionsOf, scopeOf } from '../flags';

export const run: CommandSpec = {
  usage: 'run <command...>',
  summary: 'run a command, and judge its output and the logs',
  examples: [
    'run -- npm test',
    'run --mute --fail-fast -- ./gradlew test',
    'run --name "bad card" --expect error:declined -- ./pay.sh',
  ],
  addFlags: (command) => {
    command.usage('[options] -- <command...>').passThroughOptions().option('--name <name>', 'the name of this scope');
    addExpectFlag(command)
      .option('--mute', "hold the command's output, and show it only on failure")
      .option('--fail-fast', 'stop the command at the first finding')
      .option('--no-capture', 'leave the terminal to the command; check files only');
    addShardFlag(addSettleFlags(command));
  },
  async execute({ args, flags, terminal, presenter }) {
    const { capture = true, mute = false, failFast = false, settle, settleTimeout, shard } = flags;
    presenter.textToStderr = true;
    if (mute && !capture)
      throw new Trouble('usage', '--mute must capture the output to hold it. Remove --mute or --no-capture.');
    const { report, code } = await (await import('../../operations/run.js')).run({
      ...optionsOf({ ...flags, allow: [] }, terminal),
      ...{ capture, mute, failFast, settle, settleTimeout, shard },
      argv: args,
      scope: scopeOf(flags.name, flags),
      outputs: { stdout: terminal.stdout.stream, stderr: terminal.stderr.stream },
    });
    const own = await presenter.present(report);
    return code || own;
  },
};
