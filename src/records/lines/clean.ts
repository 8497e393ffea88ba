// biome-ignore-all lint/suspicious/noControlCharactersInRegex: control characters are this file's subject

/** CSI sequences, string sequences (OSC, DCS and their kin) up to their terminator, and the short ESC forms. */
const ESCAPE_SEQUENCE =
  /\x1b(?:\[[0-?]*[ -/]*[@-~]|[\]PX^_][^\x07\x1b\n]{0,2048}(?:\x07|\x1b\\)|[ -/]*[0-~])|\x9b[\d;]*[A-Za-z]/g;

/** A run of NULs this long is padding between records. Fewer are stray bytes inside one. */
export const NUL_PADDING = /\0\0\0\0+/g;

/** What takes a terminal's cursor back, so that the next text is written over the last: a spinner's or a progress bar's. */
const OVERWRITE = /\x1b(?:\[(?:[12]K|[01]?G|\d*[ADEF]|[\d;]*H|u)|[8c])|\x08+|\0\0\0\0+/;

/** The bytes of a line that needs cleaning, or that a CR parts. Digits say what an escape sequence does. */
export const CLEANING_TRIGGERS = [
  ...[String.raw`[\x00\x08\x1b]`, String.raw`\x1b\[[0-2]`, String.raw`\r[^\r\n]`],
  ...[String.raw`\xc2[\x9b\xa0]`, String.raw`[\x00-\x7f]\xa0`, String.raw`\xef\xbb\xbf`],
];

export function withoutEscapes(text: string): string {
  return text.replace(ESCAPE_SEQUENCE, '');
}

export function needsCleaning(text: string): boolean {
  // Each of these searches many bytes at a time, which a regex does not.
  return (
    text.includes('\0') ||
    text.includes('\x1b') ||
    text.includes('\b') ||
    text.includes('\x9b') ||
    text.includes('\xa0') ||
    text.includes('\ufeff')
  );
}

/** A line as a terminal would show it: no escape sequences, NULs or byte-order mark. */
export function cleanLine(line: string): string {
  const text = withoutEscapes(line.replaceAll('\0', '')).replace(/^(?:\ufeff+|ÿþ|þÿ)/, '');
  // A log copied from a web page has no-break spaces as its indent or throughout. Any others are the writer's.
  return text.replace(text.includes(' ') ? /^\xa0+/ : /\xa0+/g, (run) => ' '.repeat(run.length));
}

/** The lines that a terminal would have shown one after another in this one. */
export function cleanLines(line: string): string[] {
  const parts = line.split(OVERWRITE).map(cleanLine);
  const shown = parts.filter((part) => part !== '');
  return shown.length > 0 ? shown : [''];
}
