import { Trouble } from '../../trouble';
import type { CommandSpec } from '../command';
import { addExpectFlag, optionsOf, scopeOf } from '../flags';

export const mark: CommandSpec = {
  usage: 'mark [name]',
  summary: 'open a named scope, which lasts until the next mark',
  examples: ['mark "declines a bad card" --expect error:declined', 'mark --end'],
  shared: ['--config', '--state', '--allow'],
  addFlags: (command) => addExpectFlag(command).option('--end', 'end the open scope, and open none'),
  async execute({ args: [name], flags, terminal }) {
    if (flags.end ? (name ?? flags.expect ?? flags.allow) !== undefined : name === undefined) {
      throw new Trouble(
        'usage',
        'Write "logcheck mark NAME" to open a scope, or "logcheck mark --end" alone to end one.',
      );
    }
    (await import('../../operations/mark.js')).mark(
      scopeOf(name, flags),
      optionsOf({ ...flags, allow: [], files: [] }, terminal),
    );
    return 0;
  },
};
