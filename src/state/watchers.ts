import { mkdirSync } from 'node:fs';
import { join } from 'node:path';
import { digest } from '../sources/digest';
import { codeOf } from '../trouble';
import { Journal } from './journal';
import { StateFolder } from './state-folder';

/** Names a process among those that share a state folder, which may be in other containers. */
export function processName(): string {
  return `${digest(Buffer.from(process.getBuiltinModule('node:os').hostname()))}-${process.pid}`;
}

/** One on another host is taken to be running. */
export function isRunning(name: string): boolean {
  const [host, pid] = name.split('-');
  try {
    return !processName().startsWith(`${host}-`) || process.kill(Number(pid), 0);
  } catch (error) {
    return codeOf(error) === 'EPERM';
  }
}

/** Each `watch` has a journal of its own, to which all scopes are copied. So it needs no snapshot. */
export class Watchers {
  private readonly folder: StateFolder;

  constructor(private readonly statePath: string) {
    const path = join(statePath, 'watch');
    this.folder = new StateFolder(path, path);
  }

  journals(): Journal[] {
    return Journal.allIn(this.folder);
  }

  /** Gives this process a journal, which it must remove. Undefined if the state folder cannot be written. */
  add(): Journal | undefined {
    try {
      new StateFolder(this.statePath, this.statePath).create();
      mkdirSync(this.folder.path, { recursive: true });
      for (const journal of this.journals()) if (!isRunning(journal.id)) journal.remove();
      const journal = new Journal(this.folder, processName());
      journal.remove();
      journal.append();
      return journal;
    } catch {
      return undefined;
    }
  }
}
