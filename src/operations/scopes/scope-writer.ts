import { enclosingRun, type Options } from '../../config/options';
import { REDACTED, type Redactor } from '../../policy/kinds/redact';
import type { Conditions } from '../../policy/rules/rule';
import type { Scope } from '../../policy/subject';
import { digest } from '../../sources/digest';
import type { Position } from '../../sources/rotation/position';
import type { Entry } from '../../state/journal';
import { isRunning, processName, Watchers } from '../../state/watchers';
import { uniqueId } from '../start';
import type { Workspace } from '../workspace';
import { lenient } from './scope-replay';

/** Text in a regex that stands for itself. */
const LITERAL = /(?<!\\)(?:[^\\^$.*+?()[\]{}|]|\\\W)+/g;

/** Knows a line again when a test runner prints it: indented, in colour, or escaped as a comment of TAP. */
export function echoOf(line: string, redactor: Redactor): string {
  // biome-ignore lint/suspicious/noControlCharactersInRegex: colour codes begin with one
  const plain = line.replace(/\x1b\[[\d;]*m|\\/g, '').replace(/^[\s#]+/, '');
  return digest(Buffer.from(redactor.redactStart(plain, 1000).trimEnd()));
}

function maskedRegex(regex: string, mask: (text: string) => string): string {
  return regex.replace(LITERAL, (literal) => {
    const plain = literal.replace(/\\(\W)/g, '$1');
    const masked = mask(plain);
    if (masked === plain) return literal;
    return masked
      .split(REDACTED)
      .map((piece) => piece.replace(/[\\^$.*+?()[\]{}|]/g, '\\$&'))
      .join('(?:.+?)');
  });
}

/** Records are masked as they are kept. This masks the rest. */
export function masked(entry: Entry, redactor: Redactor): Entry {
  const mask = <Text extends string | undefined>(text: Text) => (text && redactor.redact(text)) as Text;
  const conditions = (plain: Conditions): Conditions => ({
    ...plain,
    contains: mask(plain.contains),
    template: mask(plain.template),
    cause: mask(plain.cause),
    regex: plain.regex && maskedRegex(plain.regex, mask),
  });
  return redactor.guard(() => ({
    ...entry,
    name: mask(entry.name),
    allow: entry.allow?.map(conditions),
    expect: entry.expect?.map(conditions),
    findings: entry.findings?.map((finding) => ({
      ...finding,
      message: mask(finding.message),
      text: mask(finding.text),
      scope: mask(finding.scope),
    })),
  }));
}

/** Tells of this process's scopes: to the `start` or `run` around it, and to any `watch`. */
export class ScopeWriter {
  /** The `run` around this process, which sees what it prints. */
  readonly run: string | undefined;
  private readonly failsFast: boolean;
  private readonly watchers: Watchers;

  constructor(
    private readonly workspace: Workspace,
    options: Options,
  ) {
    const { env = process.env } = options;
    this.run = enclosingRun(options);
    this.failsFast = Boolean(env.LOGCHECK_RUN_FAIL_FAST);
    this.watchers = new Watchers(env.LOGCHECK_RUN_WATCHED || workspace.state.path);
  }

  /**
   * Tells those who read the logs as they grow that a window begins, and gives the id that its entries must have.
   * With no `rules`, what it excuses is known only at its end.
   */
  open(name: string | undefined, since: Position, rules?: Scope): string {
    const id = uniqueId();
    const journals = [...this.watching(), ...(this.failsFast ? [this.workspace.journal] : [])];
    if (journals.length === 0) return id;
    const allow = rules && lenient(rules).allow;
    const entry = this.ready({ kind: 'open', id, name, allow, from: since.checkpoints, writer: processName() });
    for (const journal of journals) journal?.append(entry);
    return id;
  }

  write(entry: Entry): void {
    const { journal = this.workspace.finishedJournal } = this.workspace;
    const watching = this.watching();
    if (!journal && watching.length === 0) return;
    const ready = this.ready(entry);
    journal?.append(ready);
    for (const watcher of watching) watcher.append({ ...ready, records: undefined });
  }

  /** Call it before the lines are printed. With no `id`, their records are in the journal already. */
  echo(id: string | undefined, lines: readonly string[]): void {
    if (this.run === undefined || lines.length === 0) return;
    const { redactor } = this.workspace.settings.policy;
    const echoes = redactor.guard(() => lines.map((line) => echoOf(line, redactor)));
    this.workspace.journal?.append({ kind: 'echo', id, run: this.run, from: [], echoes });
  }

  private watching() {
    return this.watchers.journals().filter(({ id }) => isRunning(id));
  }

  private ready(entry: Entry): Entry {
    return { ...masked(entry, this.workspace.settings.policy.redactor), run: this.run };
  }
}
