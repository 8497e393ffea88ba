import type { CommandSpec } from '../command';
import { maxFindingsOf } from '../flags';

export const merge: CommandSpec = {
  usage: 'merge <reports...>',
  summary: "combine shards' JSON reports into one verdict",
  examples: ['merge "shards/*.json" --report html=logs.html'],
  shared: ['--format', '--report', '--by-test', '--max-findings', '--quiet', '--no-color'],
  async execute({ args, flags, terminal, presenter }) {
    const { merge } = await import('../../operations/merge.js');
    return presenter.present(merge({ cwd: terminal.cwd, reports: args, maxFindings: maxFindingsOf(flags) }));
  },
};
