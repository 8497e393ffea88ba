import type { CommandSpec } from '../command';
import { addShardFlag, wholeFileOptionsOf } from '../flags';
import { withProgress } from '../progress';

export const scan: CommandSpec = {
  usage: 'scan [globs...]',
  summary: 'judge whole logs or test reports, or standard input with "-"',
  examples: [
    'scan app.log app.log.1.gz',
    'scan "logs/*.log" --format json',
    'scan "build/test-results/**/*.xml" --by-test',
    'scan - < output.txt',
  ],
  addFlags: addShardFlag,
  async execute({ args, flags, terminal, presenter }) {
    const { scan } = await import('../../operations/scan.js');
    const options = wholeFileOptionsOf(flags, terminal, args);
    return presenter.present(await withProgress(terminal, (onProgress) => scan({ ...options, onProgress })));
  },
};
