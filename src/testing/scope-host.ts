import type { Options } from '../config/options';
import type { Settings } from '../config/settings';
import { Check } from '../operations/check';
import { canFail, type Output } from '../operations/reading/captured';
import { CachedListing } from '../operations/scopes/cached-listing';
import { type Inspection, inspect, type Stretch } from '../operations/scopes/inspect';
import { LastRun } from '../operations/scopes/last-run';
import { ScopeWriter } from '../operations/scopes/scope-writer';
import { Workspace } from '../operations/workspace';
import type { Subject } from '../policy/subject';
import type { Report } from '../report/report';
import { CallStack, stackText, writingFile } from './capture/call-stack';
import { LogcheckError } from './failure';

/** Of one write, the lines that a `run` is told of. */
const MAX_ECHOES = 1000;
const FRAME = /^\s+at /;

/** What a hook knows of the test runner around it. */
export interface Runner {
  /** The same in all the processes of one run, and in no other. */
  readonly id: string;
  /** The part of the run that this process does, if that may be done again, as a test file in watch mode. */
  readonly part: string | undefined;
  /** The files from which the runner itself prints in this process. Node's own have the empty name. */
  readonly reporters: RegExp | undefined;
}

/** What the scopes of one hook share, or those of one `openScope`: the settings, the logs and the journals. */
export class ScopeHost {
  readonly settings: Settings;
  readonly logs: CachedListing;
  readonly writer: ScopeWriter;
  readonly lastRun: LastRun | undefined;
  private readonly workspace: Workspace;
  private readonly stacks = new WeakMap<Output, CallStack>();
  /** By source, the start of a line that the last write left open. */
  private readonly openLines = new Map<string, Buffer>();
  private probe: Check | undefined;

  constructor(
    options: Options,
    private readonly runner?: Runner,
  ) {
    const workspace = Workspace.ofTests(options);
    this.workspace = workspace;
    this.settings = workspace.settings;
    this.writer = new ScopeWriter(workspace, options);
    if (runner && LastRun.isNeeded(workspace, options))
      this.lastRun = LastRun.begin(workspace, options, runner.id, runner.part);
    this.logs = new CachedListing(workspace, runner?.id);
  }

  canFail(output: Output): boolean {
    this.probe ??= new Check(this.settings);
    return canFail(this.probe, output);
  }

  /**
   * Call it while the output is being written. If it can fail, this takes the stack. Gives the lines that a `run` must
   * be told of, or undefined if it is the runner that is writing.
   */
  examine(output: Output, mayBeHeld: boolean): string[] | undefined {
    const { source, bytes } = output;
    if (source === 'browser') return [];
    const start = this.openLines.get(source);
    const whole = start?.length ? { ...output, bytes: Buffer.concat([start, bytes]) } : output;
    const fails = this.canFail(whole);
    const isStream = source === 'stdout' || source === 'stderr';
    if (isStream && (fails || mayBeHeld) && this.runner?.reporters?.test(writingFile())) return undefined;
    const end = whole.bytes.lastIndexOf(10) + 1;
    this.openLines.set(source, whole.bytes.subarray(end, end + 1000));
    if (fails) this.stacks.set(output, new CallStack(whole.bytes));
    // `console.trace` prints its text as the head of a trace, which a `run` would take for an error.
    const head = output.level === 'trace' ? (end > 1 ? 'Trace: ' : 'Trace') : '';
    if (!(fails || head) || this.writer.run === undefined) return [];
    const lines = (head + whole.bytes.toString('utf8', 0, end)).split('\n', MAX_ECHOES);
    return lines.filter((line) => line.trim() !== '' && !FRAME.test(line));
  }

  /** Findings have their call sites. */
  async inspect(stretch: Stretch, onRecord?: (subject: Subject) => void): Promise<Inspection> {
    const { settings, logs, stacks } = this;
    const plain = { ...stretch, keepsFindings: this.lastRun !== undefined };
    const inspection = await inspect(settings, logs, plain, onRecord);
    if (inspection.report.total === 0 || onRecord || !stretch.captured.some(([output]) => stacks.has(output)))
      return inspection;
    const captured = stretch.captured.map(([output, scopes]) => [this.placed(output), scopes] as const);
    return inspect(settings, logs, { ...plain, captured });
  }

  /** `outputs` are those that the report is about. */
  failure(report: Report, outputs: readonly Output[]): LogcheckError {
    const site = report.groups.find(({ example }) => example.site)?.example.site;
    const guilty = site && outputs.find((output) => JSON.stringify(this.placed(output).site) === JSON.stringify(site));
    return new LogcheckError(report, stackText((guilty && this.stacks.get(guilty)?.frames) ?? []));
  }

  /** How reports call a file. */
  nameOf(path: string): string {
    return this.workspace.request.nameOf(path);
  }

  private placed(output: Output): Output {
    const [frame] = this.stacks.get(output)?.frames ?? [];
    if (!frame) return output;
    return { ...output, site: { file: this.nameOf(frame.file), line: frame.line, column: frame.column } };
  }
}
