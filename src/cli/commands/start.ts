import { plural, shortened } from '../../report/phrases';
import { printableLine } from '../../report/sanitise';
import { advised } from '../advice';
import type { CommandSpec } from '../command';
import { CHECK_FLAGS, optionsOf } from '../flags';

export const start: CommandSpec = {
  usage: 'start [globs...]',
  summary: 'note where the logs end, before the tests',
  examples: ['start', 'start "logs/**/*.log" "!logs/vendor/**"'],
  shared: [...CHECK_FLAGS, '--allow', '--context'],
  async execute({ args, flags, terminal, presenter }) {
    const started = await (await import('../../operations/start.js')).start(optionsOf(flags, terminal, args));
    const { files, globs, notices } = started;
    if (notices.length > 0)
      terminal.stderr.write(presenter.printer(terminal.stderr).notices(advised(notices, terminal.env)));
    const matching = printableLine(shortened(globs.join(', '), 60));
    const seen =
      files.length > 0
        ? `Snapshot of ${plural(files.length, 'log')} matching ${matching}`
        : `Snapshot taken; no log matches ${matching} yet`;
    presenter.say(`${seen}. Run the tests, then "logcheck verify".\n`, started);
    return 0;
  },
};
