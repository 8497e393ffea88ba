// A baseline as lines of text. It may hold tens of thousands of rules, and a YAML parser needs some 10 KB for each.

/** One item of the `allow` list. */
export interface Item {
  /** The comments and blank lines above it. */
  readonly lead: string;
  readonly text: string;
}

/** Joined in this order, the parts are the file. `head` ends before the line that opens the list. */
export interface Layout {
  readonly head: string;
  readonly opening: string;
  readonly items: readonly Item[];
  readonly tail: string;
}

const REMARK = /^(?: {0,2}#.*| *)\n$/;

/** Cuts a file whose list is indented by two spaces, as this program and the YAML library write it. Undefined for any other. */
export function layoutOf(text: string): Layout | undefined {
  const opening = /^["']?allow["']?:(?: &\S+)?(?: \[\])? *(?: #.*)?\n/m.exec(text);
  if (!opening || !text.endsWith('\n')) return undefined;
  const head = text.slice(0, opening.index);
  const items: Item[] = [];
  // Where the last item ends so far, and where it and its comments start.
  let end = opening.index + opening[0].length;
  let open: { lead: string; start: number } | undefined;
  const close = () => open && items.push({ lead: open.lead, text: text.slice(open.start, end) });
  for (let at = end, next: number; at < text.length; at = next) {
    next = text.indexOf('\n', at) + 1 || text.length;
    const line = text.slice(at, next);
    if (REMARK.test(line)) continue;
    if (/^ {2}-\s/.test(line)) {
      close();
      open = { lead: text.slice(end, at), start: at };
    } else if (!line.startsWith('   ')) break;
    else if (!open) return undefined;
    end = next;
  }
  close();
  const tail = text.slice(end);
  return /^[ -]+[^\s#]/m.test(tail) ? undefined : { head, opening: opening[0], items, tail };
}
