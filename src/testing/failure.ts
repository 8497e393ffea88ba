import type { Report } from '../report/report';
import { textReport } from '../report/text';

/** A scope's check did not pass. The message shows the records, and the stack is that of the call which logged the first. */
export class LogcheckError extends Error {
  override readonly name = 'LogcheckError';
  readonly #report: Report;
  readonly #frames: string;

  constructor(report: Report, frames = '') {
    const what = report.total > 0 ? 'The logs are not as expected.' : 'The logs could not be checked.';
    super(`${what}\n\n${textReport(report)}`);
    this.#report = report;
    this.#frames = frames;
    if (frames) this.stack = `${this.name}: ${this.message}${frames}`;
  }

  /** A getter, as test runners print an error's own properties in full. */
  get report(): Report {
    return this.#report;
  }

  /** @internal As lines of a stack. */
  get frames(): string {
    return this.#frames;
  }
}
