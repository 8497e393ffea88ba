import { fstatSync, writeSync } from 'node:fs';
import { codeOf } from '../trouble';
import type { Output } from './terminal';

/**
 * Standard output or error, for which Node's stream is made only when it is needed: that takes a tenth of a small
 * check's time. Text for a file or a pipe is written directly for as long as the system takes all of it at once.
 */
export class LazyOutput implements Output {
  private opened: NodeJS.WriteStream | undefined;

  constructor(
    private readonly fd: 1 | 2,
    private readonly onError: (error: unknown) => void,
  ) {}

  get stream(): NodeJS.WriteStream {
    this.opened ??= (this.fd === 1 ? process.stdout : process.stderr).on('error', this.onError);
    return this.opened;
  }

  get isTTY(): boolean {
    return this.mayBeTerminal() && this.stream.isTTY === true;
  }

  get columns(): number | undefined {
    return this.isTTY ? this.stream.columns : undefined;
  }

  write(text: string): void {
    let rest = Buffer.from(text);
    try {
      while (rest.length > 0 && !this.opened && !this.mayBeTerminal()) rest = rest.subarray(writeSync(this.fd, rest));
    } catch (error) {
      if (codeOf(error) !== 'EAGAIN') {
        this.onError(error);
        return;
      }
    }
    if (rest.length > 0) this.stream.write(rest);
  }

  private mayBeTerminal(): boolean {
    return process.platform === 'win32' || fstatSync(this.fd).isCharacterDevice();
  }
}
