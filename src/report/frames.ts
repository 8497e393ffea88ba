import type { Finding } from '../policy/finding';

/** A place in source code that a stack trace names. */
export interface Frame {
  /** With forward slashes: in full, or as much of its end as the trace gives. */
  readonly path: string;
  readonly line: number;
}

const JVM = /\bat (?:[\w.@-]+\/+)?((?:[\w$]+\.)*)[\w$]+\.[\w$<>-]+\(([\w$]+\.\w+):(\d+)\)/;
const PYTHON = /File "([^"]+)", line (\d+)/;
/** Node, Go, Ruby and Rust write `path:12`, PHP `path(12)` or `path on line 12`, and .NET `path:line 12`. */
const PATH_AND_LINE = /((?:[A-Za-z]:)?[^\s():'"=]*\.[A-Za-z]{1,6})(?::(?:line )?|\(| on line )(\d+)/;
const LIBRARY =
  /node_modules|site-packages|dist-packages|\/vendor\/|\/gems\/|\/pkg\/mod\/|^\/usr\/(?:local\/)?(?:lib|go)\/|^\/rustc\/|\.cargo\//;

/** PHP, Ruby and Rust put the place of the throw in the first line, and only its callers below. */
const THROWN_IN_HEADER = /\.php(?::| on line )\d|:\d+:in |panicked at /;

function frameIn(line: string): (Frame & { outermostFirst?: true }) | undefined {
  const jvm = JVM.exec(line);
  if (jvm) return { path: `${jvm[1]?.replaceAll('.', '/')}${jvm[2]}`, line: Number(jvm[3]) };
  const python = PYTHON.exec(line);
  const [, path, number] = python ?? PATH_AND_LINE.exec(line.replace('file://', '')) ?? [];
  return path === undefined
    ? undefined
    : { path: path.replace(/\\+/g, '/'), line: Number(number), ...(python && { outermostFirst: true }) };
}

/** The code that logged a captured record. A browser's script is known by its URL's path. */
export function siteOf({ site }: Finding): Frame | undefined {
  return site && { path: site.file.replace(/^\w+:\/\/[^/]*\/([^?#]*).*/, '$1'), line: site.line };
}

/** The frames of a record that may be the project's own, innermost first. */
export function framesIn(text: string): Frame[] {
  // A structured record holds its trace with the line breaks escaped.
  const [header = '', ...below] = text
    .slice(0, 50_000)
    .replace(/\\(["/])/g, '$1')
    .split(/\n|(?<!\\)\\n/);
  const frames = (THROWN_IN_HEADER.test(header) ? [header, ...below] : [...below, header])
    .flatMap((line) => frameIn(line.slice(0, 500)) ?? [])
    .filter(({ path }) => !LIBRARY.test(path));
  return (frames[0]?.outermostFirst ? frames.reverse() : frames).map(({ path, line }) => ({ path, line }));
}
