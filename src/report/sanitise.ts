// biome-ignore-all lint/suspicious/noControlCharactersInRegex: control characters are this file's subject

/** Characters that move a cursor, end a line for some reader, reorder text, or are forbidden in XML. */
const unsafe = () => /[\0-\x08\x0b-\x1f\x7f-\x9f\u2028\u2029\u202a-\u202e\u2066-\u2069\ufffe\uffff]|\p{Surrogate}/gu;
/** GitHub, Azure Pipelines and TeamCity obey these anywhere in a line, and some skip invisible characters in them. */
const marker = () => /#(\p{Cf}*#\p{Cf}*(?:[a-z]\p{Cf}*){0,8})\[/giu;
/** GitHub obeys a line that starts with two colons, however it is indented. */
const commandLine = () => /^((?:[^\S\n]|\p{Cf})*:)(?=\p{Cf}*:)/gmu;

/** Most text has none of these, and so needs none of the patterns above, which are slow even to create. */
const SUSPECT = /[^\t\n -~·…✔✖]|##|::/;

function escaped(char: string): string {
  return `\\u${char.charCodeAt(0).toString(16).padStart(4, '0')}`;
}

/** Text from a log, a file name or a scope's name, such that a terminal or a CI service can only show it. */
export function printable(text: string): string {
  if (!SUSPECT.test(text)) return text;
  return text.replace(unsafe(), escaped).replace(marker(), '#$1 [').replace(commandLine(), '$1 ');
}

export function printableLine(text: string): string {
  return printable(text.replace(/[\n\t]/g, ' '));
}

/** JSON, or a YAML string in double quotes, that is as safe as `printable` text and still means exactly what it did. */
export function printableJson(json: string): string {
  if (!SUSPECT.test(json)) return json;
  return json.replace(unsafe(), escaped).replace(marker(), `${escaped('#')}$1[`);
}

/** For XML and HTML, in text or in an attribute. */
export function markup(text: string): string {
  return printable(text).replace(/[&<>"']/g, (char) => `&#${char.charCodeAt(0)};`);
}
