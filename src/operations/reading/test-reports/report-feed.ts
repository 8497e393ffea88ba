import { StringDecoder } from 'node:string_decoder';
import { GoTestReport } from '../../../sources/test-reports/go-test';
import type { OpenOutput, ReportParser } from '../../../sources/test-reports/parser';
import { type ReportFormat, surefireClassOf } from '../../../sources/test-reports/recognise';
import { SurefireOutput } from '../../../sources/test-reports/surefire-output';
import { XmlReport } from '../../../sources/test-reports/xml/xml-report';
import { type ReportSource, TestReader } from './test-reader';

/** Small enough for the text to be collected young. */
const SLICE_BYTES = 32 * 1024;

/** Feeds a check with the tests in a report, given as UTF-8. */
export class ReportFeed {
  private readonly parser: ReportParser;
  private readonly decoder = new StringDecoder();
  private isAtStart = true;

  constructor(
    private readonly source: ReportSource,
    format: ReportFormat,
    path = '',
  ) {
    const { stats } = source;
    const open: OpenOutput = (name, traits = {}) => new TestReader(source, name, traits);
    const firstLineNumber = stats.counts.lines + 1;
    if (format === 'go') this.parser = new GoTestReport(open, firstLineNumber);
    else
      this.parser =
        format === 'surefire-output'
          ? new SurefireOutput(open, surefireClassOf(path))
          : new XmlReport(open, firstLineNumber);
    stats.testReport = this.parser.facts;
  }

  push(bytes: Buffer): void {
    this.source.check.feed(() => {
      for (let at = 0; at < bytes.length; at += SLICE_BYTES) {
        const text = this.decoder.write(bytes.subarray(at, at + SLICE_BYTES));
        this.parser.push(this.isAtStart ? text.replace(/^\ufeff/, '') : text);
        this.isAtStart &&= text === '';
      }
    });
  }

  end(): void {
    const { check, stats } = this.source;
    check.feed(() => {
      const fault = this.parser.end();
      if (fault === undefined) return;
      const message = `The test report ${stats.name} ${fault}, so not all of it was checked. See that the runner has ended, and run the tests again.`;
      check.fail({ code: 'damaged-test-report', source: stats.name, message });
    });
  }
}
