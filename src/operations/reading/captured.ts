import type { CallSite } from '../../policy/finding';
import type { Scope } from '../../policy/subject';
import { type Level, RANK, rankOf, worse } from '../../records/level';
import { Counts, RecordReader } from '../../records/reader';
import type { RecordContent } from '../../records/record';
import type { Check } from '../check';
import type { ScopeRecorder } from '../scopes/scope-recorder';
import type { Stream } from '../scopes/stored-records';
import { StreamFeed } from './stream-feed';

/** Something that this process wrote, or that its browser did. */
export interface Output {
  readonly source: 'console' | 'stdout' | 'stderr' | 'logger' | 'browser';
  /** Whose settings apply to it. */
  readonly stream: Stream;
  readonly bytes: Buffer;
  /** With a level, such as that of the console's method, it is one whole record. */
  readonly level?: Level | undefined;
  readonly logger?: string | undefined;
  /** The code that wrote it. */
  readonly site?: CallSite | undefined;
}

function partsOf(
  check: Check,
  { stream, bytes }: Output,
  origin: { counts: Counts; ceiling: number },
): RecordContent[] {
  const parts: RecordContent[] = [];
  const reader = new RecordReader(check.settings.sources.ofStream(stream).syntax, origin, (part) => parts.push(part));
  reader.push(bytes);
  reader.end();
  return parts;
}

/** Whether output may hold a finding, were there no rules. It runs no regex of the user's, and errs towards yes. */
export function canFail(check: Check, output: Output): boolean {
  const { sources, policy } = check.settings;
  const { failOn, strict } = sources.ofStream(output.stream);
  if (failOn === 'any' || strict || sources.hasRegexes || rankOf(output.level) >= RANK[failOn]) return true;
  return partsOf(check, output, { counts: new Counts(), ceiling: RANK[failOn] }).some(
    ({ level, hasTrace, suspect }) => rankOf(level) >= RANK[failOn] || hasTrace || (suspect && policy.failOnSuspect),
  );
}

/** One call of the console is one record. A level in its text counts if it is the worse one. */
function judgeCall(check: Check, output: Output, scopes: readonly Scope[]): void {
  const { source, stream, bytes, level, logger, site } = output;
  const stats = check.stats(`<${source}>`, false);
  const origin = { ...check.streamOrigin(stats, check.settings.sources.ofStream(stream), scopes), site };
  const line = stats.counts.lines + 1;
  check.count(stats, bytes.length);
  const parts = partsOf(check, output, { counts: stats.counts, ceiling: 0 });
  const [first] = parts;
  const joined = (pick: (part: RecordContent) => string) => parts.map(pick).join('\n');
  const text = joined((part) => part.text);
  check.judge.judge({
    origin,
    line,
    endLine: Math.max(line, stats.counts.lines),
    // Node prints its own warnings with console.error.
    level: parts.reduce((worst, part) => worse(worst, part.level), /^\(node:\d+\) /.test(text) ? 'warn' : level),
    text,
    body: joined((part) => part.body ?? part.text),
    message: first?.message ?? '',
    logger: logger ?? first?.logger,
    timestamp: first?.timestamp,
    exception: parts.find((part) => part.exception)?.exception,
    hasTrace: parts.some((part) => part.hasTrace),
    searchText: joined((part) => part.searchText),
    unparsed: false,
    layout: 'console',
    format: first?.format,
  });
}

/** Feeds a check with captured output, each piece in its scopes. */
export function judgeCaptured(
  check: Check,
  recorder: ScopeRecorder,
  outputs: readonly (readonly [Output, readonly Scope[]])[],
): void {
  if (outputs.length === 0) return;
  const feeds = new Map<string, StreamFeed>();
  check.guard(() => {
    for (const [output, scopes] of outputs) {
      const { source, stream, bytes, site } = output;
      recorder.addStream(`<${source}>`, stream);
      if (output.level) judgeCall(check, output, scopes);
      else {
        const feed = feeds.get(source) ?? new StreamFeed(check, stream, scopes);
        feeds.set(source, feed);
        feed.enter(scopes, site);
        feed.push(bytes);
      }
    }
    for (const feed of feeds.values()) feed.end();
  });
}
