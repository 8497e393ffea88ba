import { number, plural } from '../../report/phrases';
import { printableLine } from '../../report/sanitise';
import type { CommandSpec } from '../command';
import { addSettleFlags, CHECK_FLAGS, wholeFileOptionsOf } from '../flags';
import { withProgress } from '../progress';

export const baseline: CommandSpec = {
  usage: 'baseline [globs...]',
  summary: "write allow rules for today's findings",
  examples: ['baseline', 'baseline --by-test', 'baseline "logs/*.log" --prune'],
  shared: CHECK_FLAGS,
  addFlags: (command) =>
    addSettleFlags(
      command
        .option('--prune', 'drop the rules that no longer hit')
        .option('--narrow', 'tie the rules that name no cause to the causes seen now')
        .option('--by-test', 'tie each new rule to the tests in which it was found')
        .option('--reason <text>', 'the reason to give new rules'),
    ),
  async execute({ args, flags, terminal, presenter }) {
    const { baseline } = await import('../../operations/baseline.js');
    const { prune, narrow, byTest, reason, settle, settleTimeout } = flags;
    const options = {
      ...wholeFileOptionsOf(flags, terminal, args),
      prune,
      narrow,
      byTest,
      reason: reason?.trim() || undefined,
      settle,
      settleTimeout,
    };
    const { report, ...outcome } = await withProgress(terminal, (onProgress) => baseline({ ...options, onProgress }));
    const { file, added, pruned, narrowed, rules, remaining } = outcome;
    if (report.verdict === 'error') {
      const errors = [
        ...report.errors,
        { code: 'baseline', message: `${file} was left as it was, as the check is incomplete.` },
      ];
      presenter.complain(errors);
      presenter.say('', { ...report, errors });
      return 2;
    }
    const lines = [
      `${printableLine(file)}: added ${plural(added, 'rule')}${prune ? `, pruned ${number(pruned)}` : ''}${narrow || narrowed > 0 ? `, narrowed ${number(narrowed)}` : ''}; it holds ${number(rules)}.${added + pruned + narrowed > 0 ? ' Review and commit it.' : ''}`,
    ];
    if (remaining > 0)
      lines.push(
        `${plural(remaining, 'finding')} will still fail: a baseline does not lift a "max", an "expires" or an expectation.`,
      );
    if (report.notices.some(({ code }) => code === 'suspect-lines'))
      lines.push('To have rules written for the lines with no level too, add --fail-on-suspect.');
    const notices = report.notices.filter(({ code }) => !(narrow && code === 'several-causes'));
    presenter.say(`${lines.join('\n')}\n`, outcome, notices);
    return 0;
  },
};
