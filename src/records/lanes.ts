import { Assembler } from './assembler';
import { FORMATS, type Header } from './headers/header';
import type { Outline } from './headers/outline';
import { type Line, readLine } from './line';
import { type LogRecord, MAX_RECORD_LENGTH } from './record';
import type { Syntax } from './syntax';
import { ciTimestampLength, unwrap, type Wrapped } from './wrappers';

const MAX_LANES = 256;

interface Lane<Origin> {
  readonly assembler: Assembler<Origin>;
  /** The start of a line that its collector split. */
  partial?: { origin: Origin; number: number; envelope: Wrapped } | undefined;
}

export function formatBit(header: Pick<Header, 'format'>): number {
  return 1 << FORMATS.indexOf(header.format);
}

/** Peels envelopes off lines and gives each writer an assembler of its own, as writers interleave. */
export class Lanes<Origin> {
  private readonly main: Assembler<Origin>;
  private readonly lanes = new Map<string, Lane<Origin>>();
  /** Where the last line went. */
  private latest: Assembler<Origin>;

  constructor(
    private readonly syntax: Syntax,
    private readonly emit: (record: LogRecord<Origin>) => void,
  ) {
    this.latest = this.main = new Assembler(syntax, emit);
  }

  /** Whether a bare line that opens a record would do nothing but end what is pending. */
  get settled(): boolean {
    return this.main.settled;
  }

  get pending(): LogRecord<Origin>[] {
    return [this.main, ...[...this.lanes.values()].map((lane) => lane.assembler)].flatMap(
      ({ pending }) => pending ?? [],
    );
  }

  /** Reads a line without adding it. */
  read(origin: Origin, number: number, text: string, outline?: Outline): Line<Origin> & { envelope?: Wrapped } {
    const envelope = this.peel(text);
    if (!envelope) return readLine(origin, number, text, undefined, this.syntax, outline);
    return { ...readLine(origin, number, envelope.shown ? text : envelope.body, envelope, this.syntax), envelope };
  }

  add(line: Line<Origin> & { envelope?: Wrapped }): void {
    const { envelope } = line;
    if (envelope) this.addWrapped(line, envelope);
    else if (line.header?.role === 'opens') {
      if (this.lanes.size > 0) this.flushLanes();
      this.main.add(line);
    } else this.latest.add(line);
  }

  flush(): void {
    if (this.lanes.size > 0) this.flushLanes();
    this.main.flush();
  }

  private peel(text: string): Wrapped | undefined {
    const { vocabulary } = this.syntax;
    const prefix = ciTimestampLength(text);
    const outer = unwrap(text, vocabulary) ?? (prefix > 0 ? unwrap(text.slice(prefix), vocabulary) : undefined);
    const inner = outer && outer.name !== 'syslog' && !outer.partial ? unwrap(outer.body, vocabulary) : undefined;
    return outer && inner?.name === 'syslog' ? { ...inner, lane: `${outer.lane} ${inner.lane}` } : outer;
  }

  private addWrapped(line: Line<Origin>, envelope: Wrapped): void {
    let lane = this.lanes.get(envelope.lane);
    if (!lane) {
      if (this.lanes.size >= MAX_LANES) this.flushLanes();
      lane = { assembler: new Assembler(this.syntax, this.emit) };
      this.lanes.set(envelope.lane, lane);
    }
    this.latest = lane.assembler;
    if (!lane.partial && !envelope.partial) {
      lane.assembler.add(line);
      return;
    }
    const before = lane.partial?.envelope.body ?? '';
    const body = before.length < MAX_RECORD_LENGTH ? before + envelope.body : before;
    lane.partial = { origin: line.origin, number: line.number, ...lane.partial, envelope: { ...envelope, body } };
    if (!envelope.partial) this.endPartial(lane);
  }

  private endPartial(lane: Lane<Origin>): void {
    if (!lane.partial) return;
    const { origin, number, envelope } = lane.partial;
    lane.partial = undefined;
    lane.assembler.add(readLine(origin, number, envelope.body, envelope, this.syntax));
  }

  private flushLanes(): void {
    for (const lane of this.lanes.values()) {
      this.endPartial(lane);
      lane.assembler.flush();
    }
    this.lanes.clear();
    this.latest = this.main;
  }
}
