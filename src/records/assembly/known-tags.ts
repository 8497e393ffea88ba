import type { Line } from '../lines/line';
import { REACH } from './held-lines';

interface Known {
  /** The `writer` of the lines before the tag is peeled off. */
  readonly outside: string;
  readonly tag: string;
  /** The index of the last line that showed by itself that it is a prefix. */
  shown: number;
}

/** The prefixes that no table holds. A tag that recent lines have shown to be one is one on any line. */
export class KnownTags {
  private known: Known[] = [];
  /** A line whose tag is a prefix if the next line of its writer has it too. */
  private likely: Line | undefined;

  /** Learns from a line, and gives the tag that its body starts with. One stays known while its writer is inside an object. */
  on(line: Line, isEnclosed: (writer: string) => boolean): string | undefined {
    const { writer, body, index, tag } = line;
    if (this.known.length === 0 && !this.likely && tag === '' && line.likelyTag === '') return undefined;
    const holds = (one: Known) => index - one.shown <= REACH || isEnclosed(one.outside + one.tag);
    if (!this.known.every(holds)) this.known = this.known.filter(holds);
    if (tag !== '') this.add(writer.slice(0, -tag.length), tag, index);
    // Titles of tests may start alike, and have results between them.
    if (line.runner && line.writer !== this.likely?.writer) this.likely = undefined;
    const above = this.likely;
    if (above && (above.writer === writer || index - above.index > REACH)) {
      this.likely = undefined;
      if (index - above.index <= REACH && body.startsWith(above.likelyTag)) this.add(writer, above.likelyTag, index);
    }
    const found = this.known.find((one) => one.outside === writer && `${body} `.startsWith(one.tag));
    if (!found && line.likelyTag !== '') this.likely = line;
    return found?.tag;
  }

  /** Forgets the tags that stand behind this writer's prefixes. */
  forget(writer: string): void {
    if (this.known.length > 0) this.known = this.known.filter(({ outside }) => !outside.startsWith(writer));
    if (this.likely?.writer.startsWith(writer)) this.likely = undefined;
  }

  private add(outside: string, tag: string, index: number): void {
    const known = this.known.find((one) => one.outside === outside && one.tag === tag);
    if (known) known.shown = index;
    else this.known.push({ outside, tag, shown: index });
  }
}
