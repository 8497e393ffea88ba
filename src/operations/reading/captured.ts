import type { Scope } from '../../policy/subject';
import { type Level, worse } from '../../records/level';
import { RecordReader } from '../../records/reader';
import type { RecordContent } from '../../records/record';
import type { StoredRecord } from '../../state/journal';
import type { Check } from '../check';
import type { ScopeEntry } from '../scopes/scope-entry';
import { StreamFeed } from './stream-feed';

/** Something that this process wrote. */
export interface Output {
  readonly source: 'console' | 'stdout' | 'stderr' | 'logger';
  /** Whose settings apply to it. */
  readonly stream: StoredRecord['stream'];
  readonly bytes: Buffer;
  /** For the console, the level of the method. */
  readonly level?: Level;
}

/** One call of the console is one record. A level in its text counts if it is the worse one. */
function judgeConsoleCall(check: Check, { stream, bytes, level }: Output, scopes: readonly Scope[]): void {
  const sourceSettings = check.settings.sources.ofStream(stream);
  const stats = check.stats('<console>', false);
  const origin = check.streamOrigin(stats, sourceSettings, scopes);
  const line = stats.counts.lines + 1;
  const parts: RecordContent[] = [];
  const reader = new RecordReader(sourceSettings.syntax, { counts: stats.counts, ceiling: 0 }, (part) =>
    parts.push(part),
  );
  check.count(stats, bytes.length);
  check.guard(() => {
    reader.push(bytes);
    reader.end();
    const [first] = parts;
    const text = parts.map((part) => part.text).join('\n');
    check.judge.judge({
      origin,
      line,
      endLine: Math.max(line, stats.counts.lines),
      // Node prints its own warnings with console.error.
      level: parts.reduce((worst, part) => worse(worst, part.level), /^\(node:\d+\) /.test(text) ? 'warn' : level),
      text,
      message: first?.message ?? '',
      logger: first?.logger,
      timestamp: first?.timestamp,
      exception: parts.find((part) => part.exception)?.exception,
      hasTrace: parts.some((part) => part.hasTrace),
      searchText: parts.map((part) => part.searchText).join('\n'),
      unparsed: false,
      layout: 'console',
    });
  });
}

/** Feeds a check with captured output, each piece in its scopes. */
export function judgeCaptured(check: Check, entry: ScopeEntry, outputs: Iterable<[Output, readonly Scope[]]>): void {
  const feeds = new Map<string, StreamFeed>();
  for (const [output, scopes] of outputs) {
    const { source, stream, bytes } = output;
    entry.addStream(`<${source}>`, stream);
    if (source === 'console') judgeConsoleCall(check, output, scopes);
    else {
      const feed = feeds.get(source) ?? new StreamFeed(check, stream, scopes);
      feeds.set(source, feed);
      feed.enter(scopes);
      feed.push(bytes);
    }
  }
  for (const feed of feeds.values()) feed.end();
}
