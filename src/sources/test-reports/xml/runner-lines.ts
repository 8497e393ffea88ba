/** What runners add to a test's output. */
const RUNNERS_OWN = new RegExp(
  [
    // The JUnit Platform, Playwright and xUnit.net
    /^(?:unique-id: \[engine:|display-name: |\[\[ATTACHMENT\||\[xUnit\.net[ \]])/,
    // The steps of Cucumber and behave
    /^(?:Given|When|Then|And|But|\*) .*\.(?:passed|failed|skipped|pending|undefined|ambiguous)$/,
    /^ {4}\S.* \.\.\. (?:passed|failed|skipped|undefined|untested) in [\d.]+s$|^ {2}Scenario(?: Outline)?: /,
    // Rust's test harness
    /^running 1 test$|^test \S+(?: - should panic)? \.\.\. (?:ok|FAILED)$|^test result: (?:ok|FAILED)\. \d+ passed;/,
  ]
    .map(({ source }) => source)
    .join('|'),
);
const RUST_OUTCOME = /^test (\S+)(?: - should panic \.\.\. ok|(?: - should panic)? \.\.\. FAILED)$/;
const RUST_PANIC_TAIL = /^(?:stack backtrace:$| +\d+: | +at \S| {2}left: | right: |note: .*RUST_BACKTRACE)/;

/** Tells which lines of one test's output are the runner's. */
export class RunnerLines {
  /** A Rust test fails by a panic of its own thread, or is declared to end in one. */
  private awaitedPanic: string | undefined;
  private inPanic: 'message' | 'tail' | undefined;

  has(line: string): boolean {
    const { inPanic } = this;
    this.inPanic = inPanic === 'message' || (inPanic && RUST_PANIC_TAIL.test(line)) ? 'tail' : undefined;
    if (this.inPanic) return true;
    if (this.awaitedPanic && line.startsWith(this.awaitedPanic) && line.includes(' panicked at ')) {
      // Any further panic is one too many, and is judged.
      this.awaitedPanic = undefined;
      this.inPanic = line.endsWith(':') ? 'message' : 'tail';
      return true;
    }
    if (!RUNNERS_OWN.test(line)) return false;
    const name = RUST_OUTCOME.exec(line)?.[1];
    if (name) this.awaitedPanic = `thread '${name}' `;
    return true;
  }
}
