import { crashHeader, isPartOfNodeCrashStart } from './crashes';
import { isExceptionHead, isFrame, isLink, isTrailer, startsPythonTrace } from './traces';

const TAG = new RegExp(
  [
    // Playwright, concurrently, torchrun, Rails and Heroku
    /^[\w.-]{0,80}\[[^\]]{1,80}\]:?(?: |$)/,
    // PM2 and Foreman
    /^(?:\d{1,4}\|[\w.-]{1,80}|[a-z][\w-]{0,80}\.\d{1,4}) {0,40}\|(?: |$)/,
    // pnpm
    /^[\w.-]{1,80}\/[\w./-]{1,200} (?:test|dev|start|serve|build|e2e)(?::[a-z\d]{1,20})?:(?: |$)/,
  ]
    .map((pattern) => pattern.source)
    .join('|'),
);

/**
 * The rest of a line that a process manager tagged with its writer's name, if it is part of a trace or a crash report.
 * Any other line keeps its tag, which may as well be the start of a message.
 */
export function untaggedTraceLine(line: string): string | undefined {
  const tag = TAG.exec(line)?.[0];
  if (tag === undefined) return undefined;
  const rest = line.slice(tag.length);
  const belongs =
    /^(?:$|\t| {4})/.test(rest) ||
    isFrame(rest) ||
    isExceptionHead(rest) ||
    isLink(rest) ||
    isTrailer(rest) ||
    startsPythonTrace(rest) ||
    isPartOfNodeCrashStart(rest) ||
    crashHeader(rest) !== undefined;
  return belongs ? rest : undefined;
}
