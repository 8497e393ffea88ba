import type { Readable, Writable } from 'node:stream';
import type { TextStyle } from '../report/text';

export interface Output {
  write(text: string): unknown;
  readonly isTTY?: boolean | undefined;
  readonly columns?: number | undefined;
  /** For bytes, with back-pressure. */
  readonly stream: Writable;
}

/** All that a command may know of its surroundings. */
export interface Terminal {
  readonly stdin: Readable;
  readonly stdout: Output;
  readonly stderr: Output;
  readonly env: Readonly<Record<string, string | undefined>>;
  readonly cwd: string;
}

/** `wanted` is false under `--no-color`. */
export function styleOf(output: Output, { env }: Terminal, wanted: boolean): TextStyle {
  const forced = env.FORCE_COLOR === undefined ? undefined : !['0', 'false'].includes(env.FORCE_COLOR);
  const colour = wanted && !env.NO_COLOR && (forced ?? (output.isTTY === true && env.TERM !== 'dumb'));
  return { colour, columns: output.isTTY ? output.columns : undefined };
}
