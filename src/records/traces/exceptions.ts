import { isFrame } from './frames';

const JVM_EXCEPTION = /^[a-z][a-z\d_.]+\.[A-Z][\w$]*Exception: /;
const PYTHON_FRAME = /^(\s*) {2}File "/;

const TYPE = '[A-Za-z_$][\\w$.\\\\:+`]{0,300}';
const SUFFIX = '(?:Exception|Error|Throwable|Failure|Fault)';
const HEAD = new RegExp(
  `^\\s{0,60}(?:Uncaught )?((?:${TYPE})?${SUFFIX}|[a-z]\\w{0,40}(?:\\.\\w{1,40}){1,20}\\.[A-Z][\\w$]{0,100})(?: \\[\\w{1,80}\\]| \\(.{0,400}\\))?(?::|$)`,
);
const TYPE_IN_TEXT = new RegExp(
  `(?<![\\w$.\\\\:])((?:${TYPE})?${SUFFIX})(?: \\[\\w{1,80}\\]| ?\\(.{0,400}?\\))?(?:: |:?$)|\\(((?:[A-Z]\\w{0,80}::){0,8}[A-Z]\\w{1,80})\\)$`,
);
/** PHP, Elixir and Ruby's frameworks mark the type by its place. */
const MARKED_TYPE =
  /(?:Uncaught |\[object\] \(|^\s*\*\* \()([A-Z][\w\\.]{0,300}|(?<=\* \()(?:exit|throw))(?:: |\(code|\) | in )|^\s*(?:- )?([A-Z][\w:]{0,300}Error) (?:- |\([^)]*$)/;
const PYTHON_EXCEPTION = /^([A-Za-z_][\w.]{0,300})(?::|$)/;
const LABELLED_HEAD = /^\s*[\w[].{0,300}?[: ](?:[A-Z][\w.]{0,200})?(?:Error|Exception)(?: \[\w{1,80}\])?: /;

/** Such as `java.io.IOException: closed`, which is no header whatever its message says. */
export function isJvmException(line: string): boolean {
  return line.charCodeAt(0) >= 97 && JVM_EXCEPTION.test(line);
}

/** The exception of a process pool or of Celery, whose message is the worker's traceback on the next lines. */
export function wrapsTraceback(line: string): boolean {
  return line.endsWith('Traceback: ') || line.endsWith('Traceback:');
}

/** An exception that lists what is wrong on the next lines, as Pydantic's do. */
export const countsErrors = (line: string) => /: \d+ (?:\w+ )?errors? (?:for|in) /.test(line);

/** `java.io.IOException: closed`, `TypeError: x is not a function` and the like. */
export function isExceptionHead(line: string): boolean {
  return HEAD.test(line) || MARKED_TYPE.exec(line)?.index === 0;
}

/** Also `saving failed: TypeError: x`, as `console.error` prints a message and an exception. */
export function namesException(line: string): boolean {
  return isExceptionHead(line) || LABELLED_HEAD.test(line);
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
  /** The indent of the traceback whose exception is yet to come. */
  let indent: string | undefined;
  for (const indented of text.includes('File "') ? lines : []) {
    indent ??= PYTHON_FRAME.exec(indented)?.[1];
    if (indent === undefined) continue;
    const line = indented.startsWith(indent) ? indented.slice(indent.length) : indented;
    const type = PYTHON_EXCEPTION.exec(line)?.[1];
    if (type === undefined) continue;
    thrown = { type, line };
    indent = undefined;
  }
  if (thrown) return thrown;

  const group = text.includes('Exception Group') ? /(?<=^ {2,60}\| )([A-Za-z_][\w.]{0,300}): .*/m.exec(text) : null;
  if (group) return { type: group[1] as string, line: group[0] };

  // A traceback may have no frames, and then only its exception stands under the heading.
  const firstFrame = lines.findIndex((line) => isFrame(line) && !line.includes('Traceback ('));
  const above = (firstFrame < 0 ? lines : lines.slice(0, firstFrame)).map((line) => line.slice(0, 2000).trim());
  // The first line is usually the log message, which may mention some other exception.
  for (const line of [...above.slice(1), ...above.slice(0, 1)]) {
    const type = HEAD.exec(line)?.[1];
    if (type !== undefined) return { type, line };
  }
  for (const line of above) {
    const match = MARKED_TYPE.exec(line) ?? TYPE_IN_TEXT.exec(line);
    if (match) return { type: (match[1] ?? match[2]) as string, line: line.replace(/^- /, '') };
  }
  return undefined;
}
