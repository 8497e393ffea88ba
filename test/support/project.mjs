import { spawn } from 'node:child_process';
import { once } from 'node:events';
import * as fs from 'node:fs';
import { tmpdir } from 'node:os';
import { dirname, join } from 'node:path';
import { Readable, Writable } from 'node:stream';
import { fileURLToPath } from 'node:url';
import { gzipSync } from 'node:zlib';
import { onTestFinished } from 'vitest';
import { main } from '../../src/cli/main';

export const REPOSITORY = fileURLToPath(new URL('../..', import.meta.url));
export const BIN = join(REPOSITORY, 'bin/logcheck.js');

const VARYING = /^(?:GITHUB_|LOGCHECK_|VITEST|NODE_TEST|FORCE_COLOR|NO_COLOR)/;

/** The same environment on a desk as in CI, where runners and package managers colour their output and ask nothing. */
export const ENV = {
  ...Object.fromEntries(Object.entries(process.env).filter(([name]) => !VARYING.test(name))),
  CI: 'true',
};

function sink(properties) {
  const chunks = [];
  const stream = new Writable({
    write(chunk, _, done) {
      chunks.push(chunk);
      done();
    },
  });
  return Object.assign(stream, properties, { stream, text: () => Buffer.concat(chunks).toString() });
}

/** A temporary folder in which to run logcheck. It is removed when the test ends. */
export class Project {
  constructor(files = {}) {
    this.root = fs.realpathSync(fs.mkdtempSync(join(tmpdir(), 'logcheck-test-')));
    onTestFinished(() => fs.rmSync(this.root, { recursive: true, force: true }));
    for (const [name, content] of Object.entries(files)) this.write(name, content);
  }

  path(name) {
    return join(this.root, name);
  }

  write(name, content, flag = 'w') {
    fs.mkdirSync(dirname(this.path(name)), { recursive: true });
    fs.writeFileSync(this.path(name), content, { flag });
  }

  append(name, content) {
    this.write(name, content, 'a');
  }

  read(name) {
    return fs.readFileSync(this.path(name), 'utf8');
  }

  exists(name) {
    return fs.existsSync(this.path(name));
  }

  move(from, to) {
    fs.mkdirSync(dirname(this.path(to)), { recursive: true });
    fs.renameSync(this.path(from), this.path(to));
  }

  remove(name) {
    fs.rmSync(this.path(name), { recursive: true });
  }

  gzip(name) {
    this.write(`${name}.gz`, gzipSync(fs.readFileSync(this.path(name))));
    this.remove(name);
  }

  /** Runs a command line in this process. `args` is a list, or words with spaces between. */
  async cli(args, { stdin = '', env = {}, cwd = '.', terminal = {} } = {}) {
    const [stdout, stderr] = [sink(terminal), sink(terminal)];
    const code = await main(typeof args === 'string' ? args.split(' ') : args, {
      stdin: Readable.from([Buffer.from(stdin)]),
      stdout,
      stderr,
      env: { ...ENV, ...env },
      cwd: this.path(cwd),
    });
    return { code, stdout: stdout.text(), stderr: stderr.text() };
  }

  /** The JSON report of a command line. */
  async report(args, options) {
    const [command, ...rest] = typeof args === 'string' ? args.split(' ') : args;
    return JSON.parse((await this.cli([command, '--format', 'json', ...rest], options)).stdout);
  }

  /** The messages of a command line's findings. It throws if the check is incomplete. */
  async messages(args, options) {
    const { findings, errors } = await this.report(args, options);
    if (errors.length > 0) throw new Error(errors.map(({ message }) => message).join('\n'));
    return findings.map(({ message }) => message);
  }

  /** Runs a command line in the system's shell, and gives its exit code and output. */
  shell(commandLine, options) {
    return this.#start(commandLine, [], { shell: true, stdio: ['ignore', 'pipe', 'pipe'], ...options }).done;
  }

  /** Starts Node as a process of its own. `output` grows as it prints, and `done` gives that with its exit code. */
  node(args, options) {
    return this.#start(process.execPath, args, options);
  }

  #start(program, args, { env = {}, ...options } = {}) {
    const child = spawn(program, args, { cwd: this.root, env: { ...ENV, ...env }, ...options });
    const output = { stdout: '', stderr: '' };
    for (const name of ['stdout', 'stderr']) {
      child[name]?.setEncoding('utf8').on('data', (text) => {
        output[name] += text;
      });
    }
    onTestFinished(() => void child.kill('SIGKILL'));
    return { child, output, done: once(child, 'close').then(([code]) => ({ code, ...output })) };
  }

  /** Starts the built command, as `node` does. */
  spawn(args, options) {
    return this.node([BIN, ...args], options);
  }
}
