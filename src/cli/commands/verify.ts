import type { CommandSpec } from '../command';
import { addSettleFlags, addShardFlag, optionsOf } from '../flags';
import { withProgress } from '../progress';

export const verify: CommandSpec = {
  usage: 'verify',
  summary: 'judge what was logged since "start"',
  examples: ['verify', 'verify --settle 2s --fail-on warn', 'verify --report html=reports/logs.html'],
  addFlags: (command) => addShardFlag(addSettleFlags(command)),
  async execute({ flags, terminal, presenter }) {
    const { verify } = await import('../../operations/verify.js');
    const options = optionsOf(flags, terminal);
    return presenter.present(await withProgress(terminal, (onProgress) => verify({ ...options, onProgress })));
  },
};
