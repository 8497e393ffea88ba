import * as fs from 'node:fs';
import { dirname, join } from 'node:path';
import { gzipSync } from 'node:zlib';

const GZIP_HEADER_BYTES = 10;

/** How the nth newest archive of app.log is named. Dated schemes name an archive once and never shift it. */
export const SCHEMES = {
  numbered: { shifts: true, name: (n) => `app.log.${n}` },
  infix: { shifts: true, name: (n) => `app.${n}.log` },
  dated: { shifts: false, name: (n) => `app.log-${20260100 + n}` },
  logback: { shifts: false, name: (n) => `app.2026-01-05.${n}.log` },
  subfolder: { shifts: false, name: (n) => `archive/app-2026-01-05-${n}.log` },
};

/**
 * A logger and a rotator at work on real files, which also keep the truth: where each error is, and when it was
 * written. A step that takes a rotator some time is left half done, and is finished before the rotator's next step.
 */
export class SimulatedLog {
  /** For each error: its pieces, the scope of its first byte, and whether it was whole before `start`. */
  errors = new Map();
  scope = undefined;
  #live;
  /** Oldest first. */
  #archives = [];
  #rotations = 0;
  #lines = 0;
  #hasTornLine = false;
  #unfinishedLine;
  #unfinishedStep;
  #clock = Date.now() / 1000;

  constructor(root, scheme, stamped) {
    Object.assign(this, { root, scheme: SCHEMES[scheme], stamped });
  }

  begin() {
    for (const error of this.errors.values()) {
      error.old = error.whole;
      error.rotatedBeforeStart = error.pieces[0].file !== this.#live;
    }
  }

  /** Whether all of an error is still on disk. */
  survives({ pieces }) {
    return pieces.every(({ file }) => file === this.#live || this.#archives.includes(file));
  }

  /** Where an error that lies in one file is now. */
  placeOf({ pieces: [{ file, lineNumber }] }) {
    return { source: file.name, line: lineNumber };
  }

  write({ level, cut }) {
    this.finishLine();
    const id = `#${this.#lines++}#`;
    const text = this.#line(level, `event ${id} happened`);
    const error = { pieces: [], scope: this.scope, old: false, whole: false };
    if (level === 'ERROR') this.errors.set(id, error);
    const at = cut === undefined ? text.length : 1 + (cut % (text.length - 2));
    this.#put(error, text.slice(0, at));
    if (at < text.length) this.#unfinishedLine = { error, rest: text.slice(at) };
    else error.whole = true;
  }

  burst({ count }) {
    this.finishLine();
    const lines = Array.from({ length: count }, () => this.#line('INFO', `request ${this.#lines++} served`));
    this.#put({ pieces: [] }, lines.join(''));
  }

  /** Whether the live log holds less than a line, which may well be how a later one starts. */
  get isInsideFirstLine() {
    return /^[^\n]+$/.test(this.#live?.text ?? '');
  }

  finishLine() {
    const { error, rest } = this.#unfinishedLine ?? {};
    if (!error) return;
    this.#unfinishedLine = undefined;
    this.#put(error, rest);
    error.whole = true;
    error.spansScopes = error.scope !== this.scope;
  }

  finishStep() {
    const finish = this.#unfinishedStep;
    this.#unfinishedStep = undefined;
    finish?.();
  }

  rename({ create }) {
    const file = this.#nextArchive();
    if (!file) return;
    this.#move('app.log', file.name);
    // Only a live log ties together the archives between which a line was torn.
    if (create || this.#hasTornLine) this.#store(this.#newLive());
  }

  copytruncate({ pauseAt }) {
    this.finishStep();
    const file = this.#live;
    if (!file) return;
    const name = this.#makeRoom();
    const finish = () => {
      this.#archives.push(Object.assign(file, { name }));
      this.#store(file);
      this.#store(this.#newLive());
    };
    if (pauseAt === undefined) return finish();
    const text = file.text.slice(0, Math.ceil((file.text.length * pauseAt) / 100));
    // Without timestamps, a copy beside a log that goes on cannot be told from a log that repeats itself. The same
    // goes for a copy of just the rest of a line whose time lies in an older file.
    if (!this.stamped || (text.endsWith('\n') && !/\d:\d\d:\d\d/.test(text))) return finish();
    this.#store({ name, text });
    this.#unfinishedStep = finish;
  }

  gzip({ which, pauseAt, keepsTime }) {
    this.finishStep();
    const plain = this.#archives.filter(({ name }) => !name.endsWith('.gz'));
    const file = plain[which % plain.length];
    if (!file) return;
    const packed = gzipSync(file.text);
    const finish = () => {
      this.#write(`${file.name}.gz`, packed);
      this.#remove(file.name);
      file.name += '.gz';
      // Only numbers keep the order of archives whose times are lost.
      this.#stamp(file, keepsTime || this.scheme !== SCHEMES.numbered ? file.time : undefined);
    };
    if (pauseAt === undefined) return finish();
    const written = pauseAt === 0 ? 0 : Math.max(GZIP_HEADER_BYTES, Math.floor((packed.length * pauseAt) / 100));
    this.#write(`${file.name}.gz`, packed.subarray(0, written));
    this.#unfinishedStep = finish;
  }

  overwrite({ replace }) {
    this.finishStep();
    this.finishLine();
    // The start of a line in an archive would run on into another line.
    if (this.#archives.findLast(({ text }) => text !== '')?.text.endsWith('\n') === false) return;
    if (replace && this.#live) this.#remove('app.log');
    this.#store(this.#newLive());
  }

  prune() {
    this.finishStep();
    const [oldest] = this.#archives;
    // The halves of two different lines would meet over the gap.
    if (oldest?.text.endsWith('\n') || oldest?.text === '') this.#remove(this.#archives.shift().name);
  }

  /** Each line is a millisecond later than the last, so that a history writes the same bytes whenever it is played. */
  #line(level, message) {
    if (!this.stamped) return `${level} ${message}\n`;
    const time = `10:00:0${(this.#lines / 1000).toFixed(3)}`;
    return `2026-01-05 ${time} ${level.padEnd(5)} [main] com.shop.Service - ${message}\n`;
  }

  #target(name) {
    if (name.includes('/')) fs.mkdirSync(join(this.root, dirname(name)), { recursive: true });
    return join(this.root, name);
  }

  #write(name, bytes) {
    fs.writeFileSync(this.#target(name), bytes);
  }

  #move(from, to) {
    fs.renameSync(join(this.root, from), this.#target(to));
  }

  #remove(name) {
    fs.unlinkSync(join(this.root, name));
  }

  #put(error, text) {
    const file = this.#live ?? this.#newLive();
    error.pieces.push({ file, lineNumber: file.text.split('\n').length });
    file.text += text;
    fs.appendFileSync(join(this.root, file.name), text);
    this.#stamp(file);
  }

  #newLive() {
    this.#live = { name: 'app.log', text: '' };
    return this.#live;
  }

  #nextArchive() {
    this.finishStep();
    const file = this.#live;
    if (!file) return undefined;
    file.name = this.#makeRoom();
    this.#archives.push(file);
    this.#live = undefined;
    return file;
  }

  /** Gives the name of the next archive. */
  #makeRoom() {
    this.#hasTornLine ||= this.#unfinishedLine !== undefined;
    const { shifts, name } = this.scheme;
    if (!shifts) return name(++this.#rotations);
    for (const [position, file] of this.#archives.entries()) {
      const next = name(this.#archives.length - position + 1) + (file.name.endsWith('.gz') ? '.gz' : '');
      this.#move(file.name, next);
      file.name = next;
    }
    return name(1);
  }

  #store(file) {
    this.#write(file.name, file.text);
    this.#stamp(file);
  }

  /** File times come from a clock of its own, so that a case does the same however fast it runs. */
  #stamp(file, time = ++this.#clock) {
    file.time = time;
    fs.utimesSync(join(this.root, file.name), time, time);
  }
}
