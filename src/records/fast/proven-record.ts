import type { Format } from '../headers/header';
import type { Level } from '../level';
import type { PlacedRecord, RecordContent } from '../record';

/** A record of one line whose level the kernel has proven. Many rules need only its text, so its header is read on demand. */
export class ProvenRecord<Origin> implements PlacedRecord<Origin> {
  readonly endLine: number;
  private cached: RecordContent | undefined;

  constructor(
    readonly origin: Origin,
    readonly line: number,
    readonly text: string,
    readonly level: Level,
    readonly format: Format,
    private readonly readInFull: (text: string) => RecordContent,
  ) {
    this.endLine = line;
  }

  private get full(): RecordContent {
    this.cached ??= this.readInFull(this.text);
    return this.cached;
  }

  get searchText(): string {
    return this.format === 'text' ? this.text : this.full.searchText;
  }

  get message(): string {
    return this.full.message;
  }

  get logger(): string | undefined {
    return this.full.logger;
  }

  get timestamp(): string | undefined {
    return this.full.timestamp;
  }

  get exception(): string | undefined {
    return this.full.exception;
  }

  get hasTrace(): boolean {
    return this.full.hasTrace;
  }

  get unparsed(): boolean {
    return this.full.unparsed;
  }

  get layout(): string {
    return this.full.layout;
  }
}
