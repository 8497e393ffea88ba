import { plural } from '../../report/phrases';
import { printableLine } from '../../report/sanitise';
import type { CommandSpec } from '../command';

const SHOWN_LOGS = 30;
const FORMAT_WORDS: Readonly<Record<string, string | undefined>> = {
  none: 'no levels seen; it may need a "pattern"',
  json: 'JSON lines',
  mixed: 'mixed formats',
};
const NO_LOGS = 'Found no logs yet. Any *.log that the tests write will be checked.';

export const init: CommandSpec = {
  usage: 'init',
  summary: 'find the logs and test runners, and write a .logcheck.yml',
  examples: ['init'],
  shared: ['--quiet'],
  async execute({ terminal, presenter }) {
    const outcome = await (await import('../../operations/init.js')).init(terminal.cwd);
    const { file, logs, runners } = outcome;
    const shown = logs.slice(0, SHOWN_LOGS);
    const width = Math.max(0, ...shown.map(({ name }) => name.length));
    const lines = [
      ...runners.flatMap(({ name, files, setting }) => [
        `Found a ${name} project. Its test reports will be checked: ${files}`,
        `  So that they hold what each test logs, ${setting}`,
      ]),
      ...(logs.length > 0 ? [`Found ${plural(logs.length, 'log')}:`] : runners.length > 0 ? [] : [NO_LOGS]),
      ...shown.map(({ name, format }) => printableLine(`  ${name.padEnd(width)}  ${FORMAT_WORDS[format] ?? format}`)),
      ...(logs.length > shown.length ? [`  … and ${logs.length - shown.length} more`] : []),
      '',
      `Wrote ${file}. Next:`,
      '  npx logcheck start      before the tests',
      ...runners.map(
        ({ command, platform }, position) =>
          `  ${runners[position - 1]?.platform === platform ? 'or: ' : ''}${command}`,
      ),
      '  npx logcheck verify     after them',
      `  npx logcheck baseline${runners.length > 0 ? ' --by-test' : ''}   to accept the errors that they log today`,
    ];
    presenter.say(`${lines.join('\n')}\n`, outcome);
    return 0;
  },
};
