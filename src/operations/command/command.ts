import type { ChildProcess, StdioOptions } from 'node:child_process';
import { once } from 'node:events';
import { closeSync } from 'node:fs';
import { constants } from 'node:os';
import type { Readable, Writable } from 'node:stream';
import spawn from 'cross-spawn';
import { codeOf, reasonOf, Trouble } from '../../trouble';
import { sleep } from '../settle';
import { outputPipes } from './output-pipes';
import { signalIfRunning, stopTree } from './process-tree';

const FORWARDED = ['SIGINT', 'SIGTERM', 'SIGHUP', 'SIGQUIT'] as const;
/** After the command exits, a pipe that a background process keeps open is read until it is this quiet, but not for ever. */
const QUIET_MS = 50;
const LONGEST_DRAIN_MS = 500;
/** When the reader of its output has left, a command has this long to end as it would have. Some never end by themselves. */
const UNREAD_MS = 4000;

export interface StreamListener {
  /** Gets each chunk before it is passed on. */
  readonly take: (bytes: Buffer) => void;
  /** The stream was closed while the command was writing to it. */
  readonly onCutOff: () => void;
}

export interface CommandOptions {
  readonly cwd: string;
  readonly env: Readonly<Record<string, string | undefined>>;
  readonly capture: boolean;
  /** Give it a process group of its own, so that `stop` also finds processes whose parents have gone. */
  readonly stoppable: boolean;
}

/** The command under `run`. It has this process's standard input, and gets its signals. */
export class Command {
  /** How many pieces of output have come. */
  chunks = 0;
  private readonly child: ChildProcess;
  private readonly grouped: boolean;
  private readonly exit: Promise<unknown[]>;
  private readonly outputs: Readonly<Record<'stdout' | 'stderr', Readable | null>>;
  private exited = false;

  constructor(
    private readonly argv: readonly string[],
    { cwd, env, capture, stoppable }: CommandOptions,
  ) {
    const [file = '', ...args] = argv;
    const pipes = capture ? outputPipes() : undefined;
    const output = capture ? 'pipe' : 'inherit';
    const stdio: StdioOptions = ['inherit', pipes?.[0].writer ?? output, pipes?.[1].writer ?? output];
    // A group of its own would cost the command its terminal.
    this.grouped = stoppable && process.platform !== 'win32' && !hasTerminal();
    for (const signal of FORWARDED) process.on(signal, this.forward);
    try {
      this.child = spawn(file, args, { cwd, env, stdio, detached: this.grouped });
    } catch (error) {
      for (const signal of FORWARDED) process.off(signal, this.forward);
      for (const { reader } of pipes ?? []) reader.destroy();
      throw this.cannotStart(error);
    } finally {
      for (const { writer } of pipes ?? []) closeSync(writer);
    }
    this.outputs = { stdout: pipes?.[0].reader ?? this.child.stdout, stderr: pipes?.[1].reader ?? this.child.stderr };
    this.exit = once(this.child, 'exit');
  }

  /** Hands each chunk of a stream to the listener, and to `output` no faster than that accepts it. */
  pipe(name: 'stdout' | 'stderr', output: Writable | undefined, { take, onCutOff }: StreamListener): void {
    const stream = this.outputs[name];
    let unreadSince: number | undefined;
    // A write's callback comes also when the reader has gone away, which 'drain' does not.
    const resume = (error: Error | null | undefined) => {
      if (error) unreadSince ??= performance.now();
      if (error || (output && output.writableLength < output.writableHighWaterMark)) stream?.resume();
    };
    stream?.on('data', (bytes: Buffer) => {
      this.chunks++;
      take(bytes);
      if (unreadSince === undefined) {
        if (output?.write(bytes, resume) === false && !this.exited) stream.pause();
      } else if (!this.exited && performance.now() - unreadSince > UNREAD_MS) {
        stream.destroy();
        onCutOff();
      }
    });
  }

  /** False if some of its processes may be left. */
  async stop(): Promise<boolean> {
    return this.child.pid === undefined || stopTree(this.child.pid);
  }

  /** Stops reading the streams, which background processes may have kept open. */
  close(): void {
    for (const stream of Object.values(this.outputs)) stream?.destroy();
  }

  /** Its exit code, or 128 plus its signal's number, once its output has been read. */
  async finished(): Promise<number> {
    try {
      const [code, signal] = (await this.exit) as [number | null, NodeJS.Signals];
      this.exited = true;
      await this.drain();
      return code ?? 128 + constants.signals[signal];
    } catch (error) {
      throw this.cannotStart(error);
    } finally {
      for (const signal of FORWARDED) process.off(signal, this.forward);
    }
  }

  private async drain(): Promise<void> {
    const streams = Object.values(this.outputs).filter((stream) => stream !== null);
    for (const stream of streams) stream.resume();
    const began = performance.now();
    for (let [seen, quietSince] = [this.chunks, began]; streams.some((stream) => stream.readable); ) {
      await sleep(2);
      // What waits in a pipe is read in this turn of the event loop, however late the timer was.
      await new Promise(setImmediate);
      const now = performance.now();
      if (seen !== this.chunks) [seen, quietSince] = [this.chunks, now];
      if (now - quietSince > QUIET_MS || now - began > LONGEST_DRAIN_MS) break;
    }
  }

  private readonly forward = (signal: NodeJS.Signals): void => {
    const { pid } = this.child;
    // A terminal sends its keys' signals to the command itself, and many take a second one to mean "skip the clean-up".
    if (pid === undefined || ((signal === 'SIGINT' || signal === 'SIGQUIT') && hasTerminal())) return;
    signalIfRunning(this.grouped ? -pid : pid, signal);
  };

  private cannotStart(error: unknown): Trouble {
    const missing = 'there is no such command. Check its name and PATH; for pipes or variables, use: sh -c "…"';
    return new Trouble(
      'command',
      `"${this.argv[0]}" cannot be started: ${codeOf(error) === 'ENOENT' ? missing : reasonOf(error)}.`,
    );
  }
}

function hasTerminal(): boolean {
  return process.getBuiltinModule('node:tty').isatty(0);
}
