import { MAX_RECORD_LENGTH } from '../../records/record';

/** Cuts text that comes in pieces into lines. Of an overlong one it keeps enough for the reader to call it truncated. */
export class LineSplitter {
  private open = '';

  constructor(
    private readonly take: (line: string, lineNumber: number) => void,
    /** That of the line that is open. */
    public lineNumber = 1,
  ) {}

  push(text: string): void {
    let start = 0;
    for (let end = text.indexOf('\n'); end >= 0; end = text.indexOf('\n', start)) {
      this.add(text.slice(start, end));
      this.endLine();
      this.lineNumber++;
      start = end + 1;
    }
    this.add(text.slice(start));
  }

  /** Ends the line without moving to the next number. */
  endLine(): void {
    const { open } = this;
    this.open = '';
    this.take(open.endsWith('\r') ? open.slice(0, -1) : open, this.lineNumber);
  }

  dropIfBlank(): void {
    if (this.open.length < 200 && this.open.trim() === '') this.open = '';
  }

  end(): void {
    if (this.open !== '') this.endLine();
  }

  private add(text: string): void {
    if (this.open.length <= MAX_RECORD_LENGTH + 1) this.open += text;
  }
}
