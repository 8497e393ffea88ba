// biome-ignore-all lint/suspicious/noControlCharactersInRegex: control characters are this file's subject

/** CSI sequences, string sequences (OSC, DCS and their kin) up to their terminator, and the short ESC forms. */
const ESCAPE_SEQUENCE =
  /\x1b(?:\[[0-?]*[ -/]*[@-~]|[\]PX^_][^\x07\x1b\n]{0,2048}(?:\x07|\x1b\\)|[ -/]*[0-~])|\x9b[\d;]*[A-Za-z]/g;

/** A run of NULs this long is padding between records. Fewer are stray bytes inside one. */
export const NUL_PADDING = /\0{4,}/g;

export function withoutEscapes(text: string): string {
  return text.replace(ESCAPE_SEQUENCE, '');
}

export function needsCleaning(text: string): boolean {
  // Each of these searches many bytes at a time, which a regex does not.
  return (
    text.includes('\0') ||
    text.includes('\x1b') ||
    text.includes('\x9b') ||
    text.includes('\xa0') ||
    text.includes('\ufeff')
  );
}

/** A line as a terminal would show it: no escape sequences, NULs or byte-order mark. */
export function cleanLine(line: string): string {
  const text = withoutEscapes(line.replaceAll('\0', '')).replace(/^\ufeff+/, '');
  // A log copied from a web page has no-break spaces as its indent or throughout. Any others are the writer's.
  return text.replace(text.includes(' ') ? /^\xa0+/ : /\xa0+/g, (run) => ' '.repeat(run.length));
}
