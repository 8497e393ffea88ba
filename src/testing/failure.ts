import type { Report } from '../report/report';
import { textReport } from '../report/text';

/** A scope's check did not pass. The message shows the records. */
export class LogcheckError extends Error {
  override readonly name = 'LogcheckError';
  readonly #report: Report;

  constructor(report: Report) {
    const what = report.total > 0 ? 'The logs are not as expected.' : 'The logs could not be checked.';
    super(`${what}\n\n${textReport(report)}`);
    this.#report = report;
  }

  /** A getter, as test runners print an error's own properties in full. */
  get report(): Report {
    return this.#report;
  }
}
