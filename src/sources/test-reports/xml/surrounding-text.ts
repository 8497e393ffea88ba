import { DIALECTS } from './dialects';

const ROOTS = DIALECTS.flatMap(({ roots }) => roots).join('|');
const REPORT_START = new RegExp(String.raw`^\ufeff?(?:<\?xml [^>\n]*\?>)?<(?:\w+:)?(?:${ROOTS})[\s/>]`, 'm');
const DECLARATION = /^\ufeff?<\?xml [^>\n]*\?>/gm;
/** A line that is shorter may yet turn out to start a report. */
const LONGEST_START = 200;

/** What a source holds before, between and after its reports. It is a log, in which `<` opens nothing. */
export class SurroundingText {
  private open = '';

  /** `write` gets the text as XML. */
  constructor(private readonly write: (xml: string) => void) {}

  /** Gives the rest of the text if a report starts in it. */
  push(piece: string): string | undefined {
    const text = this.open + piece;
    const start = text.search(REPORT_START);
    const lastLine = text.lastIndexOf('\n') + 1;
    const end = start >= 0 ? start : text.length - lastLine < LONGEST_START ? lastLine : text.length;
    this.open = start >= 0 ? '' : text.slice(end);
    this.writeEscaped(text.slice(0, end));
    return start >= 0 ? text.slice(start) : undefined;
  }

  end(): void {
    this.writeEscaped(this.open);
  }

  private writeEscaped(text: string): void {
    this.write(text.replace(DECLARATION, '').replaceAll('&', '&amp;').replaceAll('<', '&lt;'));
  }
}
