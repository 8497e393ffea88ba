import { closeSync, existsSync, mkdirSync, openSync, writeFileSync } from 'node:fs';
import { basename, dirname, resolve } from 'node:path';
import { locate, type Places } from '../config/discover';
import { oneOf } from '../config/values';
import { formatReport, REPORT_FORMATS, type ReportFormat } from '../report/formats';
import { jsonParts, jsonText } from '../report/json';
import { exitCodeOf, type Report, unreadNotices } from '../report/report';
import { TextPrinter } from '../report/text';
import type { View } from '../report/view';
import { displayName } from '../sources/discovery/names';
import { liveLogsOf } from '../sources/discovery/rotated-names';
import { isOneOfFiles } from '../sources/file-id';
import { type Notice, reasonOf, Trouble } from '../trouble';
import { advised, advisedReport } from './advice';
import type { Flags } from './flags';
import { type Output, styleOf, type Terminal } from './terminal';

/** The source of any other notice is a log, though none of it may have been read. */
const NOT_ABOUT_A_LOG = ['report', 'not-a-source', 'no-match', 'damaged-report'];

function reportFile(spec: string): [ReportFormat, string] {
  const [, name, file] = /^([^=]*)=(.+)$/s.exec(spec) ?? [];
  if (name === undefined || file === undefined)
    throw new Trouble('usage', `--report: "${spec}" is not NAME=FILE. Write it like junit=reports/logs.xml.`);
  return [oneOf(name.toLowerCase(), REPORT_FORMATS, '--report'), file];
}

/** Sends a command's outcome where the flags say: to the terminal, to report files, and to the CI service. */
export class Presenter {
  format: ReportFormat = 'text';
  /** Under `run`, stdout is the command's. */
  textToStderr = false;
  private files: [ReportFormat, string][] = [];

  constructor(
    private readonly flags: Flags,
    private readonly terminal: Terminal,
  ) {}

  /** Before the work, so that a mistake in the flags wastes none. */
  checkFlags(): void {
    this.format = oneOf((this.flags.format ?? 'text').toLowerCase(), REPORT_FORMATS, '--format');
    this.files = (this.flags.report ?? []).map(reportFile);
  }

  /** Where words for people go. */
  get textOutput(): Output {
    return this.format === 'text' && !this.textToStderr ? this.terminal.stdout : this.terminal.stderr;
  }

  printer(output = this.textOutput): TextPrinter {
    const kinds = /^\d+$/.test(this.flags.maxFindings ?? '') ? Number(this.flags.maxFindings) : undefined;
    return new TextPrinter({ ...styleOf(output, this.terminal, this.flags.color !== false), kinds, ...this.view });
  }

  private get view(): View {
    const { cwd } = this.terminal;
    const { configPath } = this.places;
    const hasHtml = this.format === 'html' || this.files.some(([format]) => format === 'html');
    return {
      configName: configPath && displayName(configPath, cwd, cwd, true),
      byTest: this.flags.byTest,
      hidesContext: hasHtml && this.flags.context === undefined,
    };
  }

  /** Trouble in finding the config is the command's to report, and must not keep that report from being shown. */
  private get places(): Pick<Places, 'root' | 'configPath'> {
    const { cwd } = this.terminal;
    try {
      return locate({ cwd, config: this.flags.config });
    } catch {
      return { root: cwd, configPath: undefined };
    }
  }

  /** The outcome of a command that has no report: `value` under `--format json`, and otherwise `text`. */
  say(text: string, value: object, notices: readonly Notice[] = []): void {
    const { quiet } = this.flags;
    const shown = advised(quiet ? unreadNotices(notices) : notices, this.terminal.env);
    if (shown.length > 0) this.textOutput.write(this.printer().notices(shown));
    if (this.format === 'json') this.terminal.stdout.write(jsonText(value));
    else if (!quiet) this.terminal.stdout.write(text);
  }

  complain(errors: readonly Notice[]): void {
    if (errors.length > 0)
      this.terminal.stderr.write(this.printer(this.terminal.stderr).errors(advised(errors, this.terminal.env)));
  }

  /** Gives the exit code. Kinds in `shown` have been printed already. */
  async present(outcome: Report, shown?: ReadonlySet<string>): Promise<number> {
    const { terminal, flags } = this;
    const given = advisedReport(outcome, terminal.env);
    const unwritten = this.writeFiles(given);
    const report: Report =
      unwritten.length > 0 ? { ...given, verdict: 'error', errors: [...given.errors, ...unwritten] } : given;
    // The files that could be written must give the same verdict as the exit code.
    if (unwritten.length > 0) this.writeFiles(report);
    const began = report.verdict !== 'error' || report.sources.length + report.total + report.notices.length > 0;
    this.complain(report.errors);
    const isQuiet = flags.quiet && report.verdict === 'pass';
    if (this.format !== 'text') for (const part of this.partsOf(report, this.format)) terminal.stdout.write(part);
    else if (began && !isQuiet) this.textOutput.write(this.printer().report(report, shown));
    // Code Quality has no place for notices.
    const unread = this.format === 'gitlab' || (this.format === 'text' && isQuiet) ? unreadNotices(report.notices) : [];
    if (unread.length > 0) this.textOutput.write(this.printer().notices(unread));
    if (terminal.env.GITHUB_ACTIONS === 'true')
      (await import('./github.js')).reportToGitHub(report, this.view, this.textOutput, terminal, this.places.root);
    return exitCodeOf(report);
  }

  private partsOf(report: Report, format: ReportFormat): Iterable<string> {
    return format === 'json' ? jsonParts(report) : [formatReport(report, format, this.view)];
  }

  private writeFiles(report: Report): Notice[] {
    if (this.files.length === 0) return [];
    const { cwd } = this.terminal;
    const { root } = this.places;
    const unread = [...report.errors, ...report.notices].flatMap(({ code, source }) =>
      source === undefined || NOT_ABOUT_A_LOG.includes(code) ? [] : source,
    );
    const names = [...report.sources.map(({ name }) => name), ...unread];
    const logs = [...new Set(names.flatMap((name) => [resolve(root, name), resolve(cwd, name)]))];
    return this.files.flatMap(([format, file]) => {
      const path = resolve(cwd, file);
      try {
        // A check that could not begin does not know its logs.
        const mayBeLog =
          report.verdict === 'error' &&
          report.sources.length === 0 &&
          /\.log(?:\.|$)/i.test(basename(path)) &&
          existsSync(path);
        // Archives with nothing new are no sources.
        const isArchive = liveLogsOf(path).some(
          ({ live, certainty }) => certainty === 'sure' && isOneOfFiles(live, logs),
        );
        if (mayBeLog || isArchive || isOneOfFiles(path, logs)) throw new Error('it is one of the logs');
        mkdirSync(dirname(path), { recursive: true });
        const fd = openSync(path, 'w');
        try {
          for (const part of this.partsOf(report, format)) writeFileSync(fd, part);
        } finally {
          closeSync(fd);
        }
        return [];
      } catch (error) {
        return {
          code: 'report',
          source: file,
          message: `The report ${file} cannot be written: ${reasonOf(error)}. Name another place for it.`,
        };
      }
    });
  }
}
