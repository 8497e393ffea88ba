import type { Header } from './headers/header';
import { anyOf } from './headers/layouts';
import type { Level } from './level';

/** What a runtime prints by itself, with no logger and so no level. The group `message` defaults to the whole line. */
interface Crash {
  readonly name: string;
  readonly pattern: RegExp;
  readonly level: Level;
  /** What follows: free `text` and a trace, only `indented` lines, or a `block` of anything up to its `last` line. */
  readonly body: 'text' | 'indented' | 'block';
  readonly last?: RegExp;
}

const CRASHES: readonly Crash[] = [
  {
    name: 'uncaught',
    level: 'error',
    body: 'text',
    pattern: /^Exception in thread (?:"[^"]{0,300}" (?<message>.*)|.{0,300}:$)/,
  },
  { name: 'uncaught', level: 'error', body: 'text', pattern: /^Unhandled [Ee]xception[.:] ?(?<message>.*)/ },
  {
    name: 'uncaught',
    level: 'error',
    body: 'text',
    pattern:
      /^(?:Fatal Python error: |Exception ignored (?:in|on)\b|Task exception was never retrieved|Stack overflow\.$|Process terminated\. |Fatal error\. (?:System\.|Internal CLR error))/,
  },
  {
    name: 'uncaught',
    level: 'error',
    body: 'text',
    pattern:
      /^(?:\[?UnhandledPromiseRejection:|Uncaught (?:\(in promise\) )?\w{0,80}(?:Error|Exception)\b|terminate called |lua[\d.]{0,4}: \S{1,600}:\d+: |Unhandled rejection \w{0,80}Error\b|libc\+\+abi(?:\.dylib)?: terminating |(?:[^[]{1,80}\[\d+:\w+\] )?\*\*\* Terminating app due to uncaught exception)/,
  },
  {
    name: 'uncaught',
    level: 'error',
    body: 'indented',
    pattern: /^\(node:\d+\) (?<message>UnhandledPromiseRejectionWarning: .*)/,
  },
  { name: 'uncaught', level: 'error', body: 'indented', pattern: /^\S{1,600}\.swift:\d+: Fatal error: (?<message>.*)/ },
  { name: 'ruby', level: 'error', body: 'text', pattern: /^\S{1,600}:\d+:in [`'][^']{1,300}': (?<message>.*)/ },
  { name: 'uncaught', level: 'error', body: 'text', pattern: /^#<Thread:.{1,600} terminated with exception/ },
  {
    name: 'php',
    level: 'error',
    body: 'text',
    pattern: /^(?:PHP )?(?:Fatal|Parse|Recoverable fatal|Catchable fatal) error: +(?<message>.*)/,
  },
  {
    name: 'php',
    level: 'warn',
    body: 'indented',
    pattern: /^(?:PHP (?:Warning|Deprecated|Strict Standards)|Deprecated(?=: .{1,2000} on line \d+$)): +(?<message>.*)/,
  },
  { name: 'php', level: 'error', body: 'text', pattern: /^<b>(?:Fatal|Parse) error<\/b>: {2}(?<message>.*)/ },
  { name: 'php', level: 'warn', body: 'indented', pattern: /^<b>(?:Warning|Deprecated)<\/b>: {2}(?<message>.*)/ },
  { name: 'php', level: 'info', body: 'indented', pattern: /^PHP Notice: +(?<message>.*)/ },
  {
    name: 'panic',
    level: 'error',
    body: 'text',
    pattern: /^(?:panic: |fatal error: |http2?: panic serving |SIG(?:SEGV|ABRT|BUS|ILL|FPE): )/,
  },
  {
    name: 'panic',
    level: 'error',
    body: 'text',
    pattern: /^thread '.{0,200}' (?:\(\d+\) )?(?:panicked at |has overflowed its stack)/,
  },
  {
    name: 'sanitizer',
    level: 'error',
    body: 'block',
    pattern: /^(?:==\d+== ?)?(?:ERROR|WARNING|FATAL): (?<message>\w{1,40}Sanitizer\b.*)/,
    last: /^==\d+==ABORTING|^SUMMARY: (?!AddressSanitizer: [a-z])/,
  },
  { name: 'sanitizer', level: 'error', body: 'block', pattern: /^WARNING: (?<message>DATA RACE)$/, last: /^={18}$/ },
  {
    name: 'sanitizer',
    level: 'error',
    body: 'indented',
    pattern: /^\S{1,600}:\d+(?::\d+)?: runtime error: (?<message>.*)/,
  },
  {
    name: 'uncaught',
    level: 'error',
    body: 'block',
    pattern: /^# (?<message>(?:A fatal error has been detected by the Java|Fatal (?:error in|JavaScript|process)).*)/,
    last: /^$/,
  },
  {
    name: 'signal',
    level: 'error',
    body: 'indented',
    pattern:
      /^(?:\S{1,200}: (?:line \d+: )? {0,8}\d+:? )?(?:Segmentation fault|Bus error|Illegal instruction|Floating point exception|Aborted(?= {1,40}\(core)|Abort trap)(?:: \d+)?(?: {1,40}\(core dumped\)|$| {2})/,
  },
  {
    name: 'signal',
    level: 'error',
    body: 'indented',
    pattern:
      /^(?:\[ {0,8}[\d.]{1,20}\] )?(?:\S{1,80}\[\d+\]: segfault at |(?:Memory cgroup o|O)ut of memory: Kill|Kernel panic - |kernel BUG at |BUG: (?:unable to handle|kernel NULL))/,
  },
  {
    name: 'signal',
    level: 'error',
    body: 'indented',
    pattern: /^(?:zsh: (?:segmentation fault|bus error|abort) |\S{1,600}:\d+: \[BUG\] )/,
  },
  {
    name: 'abort',
    level: 'error',
    body: 'indented',
    pattern:
      /^(?:\*\*\* (?:stack smashing|buffer overflow) detected|double free or corruption|corrupted (?:size vs|double-linked)|(?:free|malloc|realloc|munmap_chunk)\(\): (?:invalid|double|corrupted)|Assertion failed: |\S{1,200}: \S{1,300}:\d+: .{1,300}: Assertion `)/,
  },
  {
    name: 'warning',
    level: 'warn',
    body: 'indented',
    pattern: /^\(node:\d+\) (?<message>(?:\[\w{1,80}\] )?\w{0,80}Warning: .*)/,
  },
  {
    name: 'warning',
    level: 'warn',
    body: 'indented',
    pattern: /^(?:OpenJDK|Java HotSpot\(TM\)) [\w -]{1,30} VM warning: (?<message>.*)/,
  },
  // Perl prints `warn` and `die` alike, so only the interpreter's own messages tell which it was.
  {
    name: 'perl',
    level: 'warn',
    body: 'indented',
    pattern:
      /^(?:Use of uninitialized value|Argument "|Wide character in|Deep recursion on|Odd number of elements|Subroutine \S{1,200} redefined).{0,600} line \d+\.$/,
  },
  {
    name: 'perl',
    level: 'error',
    body: 'indented',
    pattern:
      /^(?:Can't (?:locate|call method|use) |Undefined subroutine &|Illegal division by zero|Not an? [A-Z]{4,6} reference|Died at ).{0,2000} line \d+\.$/,
  },
  { name: 'warning', level: 'warn', body: 'indented', pattern: /^DEPRECATION WARNING: (?<message>.*)/ },
  { name: 'warning', level: 'warn', body: 'indented', pattern: /^\S.{0,600}?:\d+: (?<message>\w{0,80}Warning: .*)/ },
];

const ANY_CRASH = anyOf(CRASHES);

export interface CrashHeader extends Header {
  readonly crash: Crash;
}

export function crashHeader(line: string): CrashHeader | undefined {
  if (!ANY_CRASH.test(line)) return undefined;
  for (const crash of CRASHES) {
    const match = crash.pattern.exec(line);
    if (!match) continue;
    const fields = { message: (match.groups?.message ?? line).trim() };
    return {
      format: 'text',
      layout: crash.name,
      level: crash.level,
      stamped: false,
      role: 'opens',
      line,
      levelEnd: 0,
      fields,
      crash,
    };
  }
  return undefined;
}

const CARET = /^\s*\^+\s*$/;
const PLACE_OF_THROW = /^(?:file:|node:|\/|[A-Za-z]:\\|\[\w+\]|evalmachine|<anonymous|undefined).{0,600}:\d+$/;

/** Node starts an uncaught error with the place of the throw, that line of source, and a caret under it. */
export function isNodeCrashStart(place: string, caret: string): boolean {
  return CARET.test(caret) && PLACE_OF_THROW.test(place);
}

export function isPartOfNodeCrashStart(line: string): boolean {
  return CARET.test(line) || PLACE_OF_THROW.test(line);
}
