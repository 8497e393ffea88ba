import { printableLine } from '../../report/sanitise';
import type { CommandSpec } from '../command';
import { optionsOf } from '../flags';

const SIGNALS = ['SIGINT', 'SIGTERM'] as const;
const REMEMBERED_KINDS = 50_000;

export const watch: CommandSpec = {
  usage: 'watch [globs...]',
  summary: 'print findings as they are written, until stopped',
  examples: ['watch', 'watch "volumes/*.log" --poll'],
  addFlags: (command) =>
    command
      .option('--poll', 'poll for changes, as mounted volumes need')
      .option('--fail-fast', 'stop at the first finding'),
  async execute({ args, flags, terminal, presenter }) {
    const stop = new AbortController();
    const abort = () => stop.abort();
    const printer = presenter.printer();
    const shown = new Set<string>();
    // Not `once`: npm and the terminal may each send the signal, and the second must not kill the report.
    for (const signal of SIGNALS) process.on(signal, abort);
    try {
      const report = await (await import('../../operations/watch.js')).watch({
        ...optionsOf(flags, terminal, args),
        poll: flags.poll,
        failFast: flags.failFast,
        signal: stop.signal,
        onReady: (globs) =>
          flags.quiet ||
          terminal.stderr.write(`Watching ${printableLine(globs.join(', '))}. Press Ctrl-C for the verdict.\n`),
        onFinding: (finding, continues) => {
          if (shown.size < REMEMBERED_KINDS) shown.add(finding.fingerprint);
          presenter.textOutput.write(continues ? printer.continuation(finding) : printer.finding(finding));
        },
      });
      if (shown.size > 0) presenter.textOutput.write('\n');
      return await presenter.present(report, shown);
    } finally {
      for (const signal of SIGNALS) process.off(signal, abort);
    }
  },
};
