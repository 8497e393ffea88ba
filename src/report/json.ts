import { printableJson } from './sanitise';

export function jsonText(value: unknown): string {
  return `${printableJson(JSON.stringify(value, undefined, 2))}\n`;
}

const PART_LENGTH = 256 * 1024;
/** Stands for a string that is written apart. Every string that holds it is one. */
const GAP = '\0';

/** As `jsonText`, in parts, so that a record of megabytes is not copied several times over. */
export function* jsonParts(value: unknown): Generator<string> {
  const apart: string[] = [];
  const withGap = (_: string, member: unknown) => {
    if (typeof member !== 'string' || (member.length < PART_LENGTH && !member.includes(GAP))) return member;
    apart.push(member);
    return GAP;
  };
  const around = `${JSON.stringify(value, withGap, 2)}\n`.split(JSON.stringify(GAP).slice(0, -1));
  for (const [position, part] of around.entries()) {
    yield printableJson(part);
    const text = apart[position];
    if (text === undefined) continue;
    yield '"';
    // Nothing that must be escaped spans a line feed.
    for (let [start, end] = [0, 0]; start < text.length; start = end) {
      end = text.indexOf('\n', start + PART_LENGTH) + 1 || text.length;
      yield printableJson(JSON.stringify(text.slice(start, end)).slice(1, -1));
    }
  }
}
