const FRAME = new RegExp(
  [
    // Java and .NET; the unindented form is left by tools that trim lines.
    /^\s{1,60}at [\w$<[][^\s(]{0,400}\.[^\s(]{1,300}\(/,
    /^at [\w$./@-]{1,400}\.[\w$<>]{1,200}\((?:[\w$]+\.\w+:\d+|Unknown Source|Native Method)\)/,
    // JavaScript, and Rust's backtraces
    /^\s{1,60}at (?:.{1,600}:\d+:\d+\)?(?: \{|,)?$|.{1,300} \((?:<anonymous>|native|index \d+)\))/,
    // Python
    /^[\s|>]{1,60}File "[^"]{1,600}", line \d+/,
    // Go
    /^\t\S{1,600}\.(?:go|s):\d+(?: \+0x[\da-f]+.{0,80})?$/,
    /^goroutine \d+ .{0,80}\[[^\]]{1,120}\]:$/,
    // Ruby
    /^\s{0,60}(?:from |\d+: from )?\S{1,600}:\d+:in [`'][^']{1,300}'$/,
    // PHP
    /^#\d+ (?:\S.{0,600}?\(\d+\): |\{main\}|\[internal function\])/,
    /^PHP {1,6}\d+\. \S/,
    // Sanitizers and gdb
    /^\s{0,8}#\d+ +0x[\da-f]{6,16} /,
    // Dart
    /^#\d+ {2,}\S.{0,300} \((?:package|dart|file):\S{1,600}\)$/,
    // Lua
    /^\t(?:\[C\]|\S{1,600}\.lua:\d+): in /,
    // Elixir
    /^\s{2,60}(?:\([\w .-]{1,80}\) )?\S{1,300}\.(?:exs?|erl):\d+: \S{1,300}\/\d/,
  ]
    .map((pattern) => pattern.source)
    .join('|'),
);

const JVM_EXCEPTION = /^[a-z][a-z\d_.]+\.[A-Z][\w$]*Exception: /;

const PYTHON_START = /^(?:[\s+|]{0,60}(?:Exception Group )?|[╭┌]─{1,200} )Traceback \(most recent call last\)/;
const PYTHON_FRAME = /^ {1,4}File "/;

/** Lines that tie what follows to the trace before them. */
const LINK =
  /^\s{0,60}(?:Caused by:|Suppressed: |Stack trace:|PHP Stack trace:|stack (?:backtrace|traceback):|\[stacktrace\]|\[previous exception\]|Next [\w\\]+: |---> |--- End of |The above exception was the direct cause|During handling of the above exception|\.\.\. \d+ (?:more|common frames omitted|lines matching))/;

/** Unindented lines that finish a trace or a warning. */
const TRAILER =
  /^(?:["}\])]{1,4}[,;]?$|"\} |Node\.js v\d|\(Use `\S+ --trace-|note: (?:run with|Some details)|exit status \d|Emitted '|\[SQL: |\[parameters: |\(Background on this error|LINE \d+: |(?:DETAIL|HINT|CONTEXT): |[│╰└])/;

const TYPE = '[A-Za-z_$][\\w$.\\\\:+`]{0,300}';
const SUFFIX = '(?:Exception|Error|Throwable|Failure|Fault)';
const HEAD = new RegExp(
  `^(?:Uncaught )?((?:${TYPE})?${SUFFIX}|[a-z]\\w{0,40}(?:\\.\\w{1,40}){1,20}\\.[A-Z][\\w$]{0,100})(?: \\[\\w{1,80}\\]| \\(.{0,400}\\))?(?::|$)`,
);
const TYPE_IN_TEXT = new RegExp(
  `(?<![\\w$.\\\\:])((?:${TYPE})?${SUFFIX})(?: \\[\\w{1,80}\\]| ?\\(.{0,400}?\\))?(?:: |:?$)|\\(((?:[A-Z]\\w{0,80}::){0,8}[A-Z]\\w{1,80})\\)$`,
);
/** PHP and Elixir mark the type, so it can have any name. */
const MARKED_TYPE = /(?:Uncaught |\[object\] \(|^\*\* \()([A-Z][\w\\.]{0,300})(?:: |\(code|\) | in )/;
const PYTHON_EXCEPTION = /^([A-Za-z_][\w.]{0,300})(?::|$)/;

export function isFrame(line: string): boolean {
  return FRAME.test(line);
}

/** Jest shows where `console.log` was called as frames with this indent, after a blank line. */
export function isCallSite(frame: string): boolean {
  return frame.startsWith('      at ');
}

/** How the commonest frames start: the JVM's and JavaScript's. */
export function startsLikeFrame(text: string, start = 0): boolean {
  return text.startsWith('\tat ', start) || text.startsWith('    at ', start);
}

/** Such as `java.io.IOException: closed`, which is no header whatever its message says. */
export function isJvmException(line: string): boolean {
  return line.charCodeAt(0) >= 97 && JVM_EXCEPTION.test(line);
}

export function startsPythonTrace(line: string): boolean {
  return PYTHON_START.test(line);
}

/** A frame of a traceback whose exception will follow on an unindented line. */
export function isPythonFrame(line: string): boolean {
  return PYTHON_FRAME.test(line);
}

/** The exception of a process pool or of Celery, whose message is the worker's traceback on the next lines. */
export function wrapsTraceback(line: string): boolean {
  return line.endsWith('Traceback: ') || line.endsWith('Traceback:');
}

export function isLink(line: string): boolean {
  return LINK.test(line);
}

export function isTrailer(line: string): boolean {
  return TRAILER.test(line);
}

/** `java.io.IOException: closed`, `TypeError: x is not a function` and the like. */
export function isExceptionHead(line: string): boolean {
  return HEAD.test(line);
}

export function holdsTrace(text: string): boolean {
  return text.split('\n').some((line) => isFrame(line) || startsPythonTrace(line));
}

export interface Thrown {
  readonly type: string;
  /** The line that names it. */
  readonly line: string;
}

/** The exception that a trace is about: Python's last, which the others caused; in other languages the first. */
export function exceptionIn(text: string): Thrown | undefined {
  const [, second = ''] = text.split('\n', 2);
  // By far the commonest case, in which the frames need not be looked at.
  if (isJvmException(second) && !text.includes('File "'))
    return { type: second.slice(0, second.indexOf(':')), line: second.slice(0, 2000).trim() };
  const lines = text.split('\n');
  let thrown: Thrown | undefined;
  let inTraceback = false;
  for (const line of text.includes('File "') ? lines : []) {
    if (isPythonFrame(line)) inTraceback = true;
    const type = inTraceback ? PYTHON_EXCEPTION.exec(line)?.[1] : undefined;
    if (type === undefined) continue;
    thrown = { type, line };
    inTraceback = false;
  }
  if (thrown) return thrown;

  const group = text.includes('Exception Group') ? /^ {2}\| ([A-Za-z_][\w.]{0,300}): .*/m.exec(text) : null;
  if (group) return { type: group[1] as string, line: group[0].slice(4) };

  const firstFrame = lines.findIndex(isFrame);
  const above = (firstFrame < 0 ? lines : lines.slice(0, firstFrame)).map((line) => line.slice(0, 2000).trim());
  // The first line is usually the log message, which may mention some other exception.
  for (const line of [...above.slice(1), ...above.slice(0, 1)]) {
    const type = HEAD.exec(line)?.[1];
    if (type !== undefined) return { type, line };
  }
  for (const line of above) {
    const match = MARKED_TYPE.exec(line) ?? TYPE_IN_TEXT.exec(line);
    if (match) return { type: (match[1] ?? match[2]) as string, line };
  }
  return undefined;
}
