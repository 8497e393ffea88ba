import type { Command } from 'commander';
import type { Flags } from './flags';
import type { Presenter } from './presenter';
import type { Terminal } from './terminal';

export interface Invocation {
  readonly args: readonly string[];
  readonly flags: Flags;
  readonly terminal: Terminal;
  readonly presenter: Presenter;
}

/** One of logcheck's commands. `execute` loads its operation, so that no command pays for another's. */
export interface CommandSpec {
  /** Its name and arguments. */
  readonly usage: string;
  readonly summary: string;
  readonly examples: readonly string[];
  /** The shared flags that its help lists. The default is all. */
  readonly shared?: readonly string[];
  readonly addFlags?: (command: Command) => void;
  /** Gives the exit code. */
  readonly execute: (invocation: Invocation) => Promise<number>;
}
