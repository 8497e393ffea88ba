const MAY_HAVE_COLOUR = /\[\d[\d;]*[mK]|\S\[[mK]/;
/** XML cannot hold ESC, so most runners write something else before a colour code. */
const ESCAPED_COLOUR =
  /(?:#x1B|&amp#27;|&#(?:27|x1B);|\\(?:e|x1B|u001B)|_x001B_|\[NON-XML-CHAR-0x1B\]|[\ufffd\u241b])\[[\d;]*[mK]/gi;
/** Others write a `?` or nothing. That may be plain text, such as `[5m]`, unless the line starts or ends a colour. */
const BARE_COLOUR = /\?\[[\d;]*m|\[\d\d?(?:;\d{1,3})*m(?!s\])/g;
const HAD_COLOUR = /^\??\[[\d;]+m(?![\]s])|\[(?:0|00|22|39|49|0;39)m(?!s\])|\?\[m\W/;

/** Removes the colour codes that have lost their ESC. The reader removes those that have not. */
export function withoutColour(line: string): string {
  if (!MAY_HAVE_COLOUR.test(line) || line.includes('\x1b')) return line;
  const plain = line.replace(ESCAPED_COLOUR, '');
  return plain === line && HAD_COLOUR.test(line) ? line.replace(BARE_COLOUR, '') : plain;
}
