// Seeded logs with known answers: threads, loggers and messages of varying width, and level words where they are no level.
import { closeSync, openSync, writeSync } from 'node:fs';

const LOGGERS = [
  'com.shop.api.OrderController',
  'c.s.db.Pool',
  'org.hibernate.SQL',
  'com.shop.pay.GatewayClient',
  'o.a.k.c.Fetcher',
  'Cache',
  'com.shop.web.ErrorPageFilter',
];
const NOUNS =
  'order cart invoice session payment coupon parcel refund account review basket address ticket report export upload price stock token queue'.split(
    ' ',
  );
const FAULTS = [
  'timed out',
  'was rejected',
  'is missing',
  'could not be saved',
  'is locked',
  'has expired',
  'failed validation',
  'was sent twice',
  'is too large',
  'has no owner',
];
const FRAMES = NOUNS.map((noun, index) => `\tat com.shop.${noun}.Service.handle(Service.java:${40 + index * 7})\n`);
const BATCH_LINES = 10_000;

/** 200 kinds of error, as templates. */
export const KINDS = NOUNS.flatMap((noun) => FAULTS.map((fault) => `${noun} <*> ${fault} after <*> ms`));

/**
 * Letters alone, so that no template takes two of these for the same.
 * @param {number} number
 */
export const word = (number) =>
  `w${number.toString(20).replace(/./g, (digit) => 'ghjklmnpqrstvwxzaeio'[Number.parseInt(digit, 20)] ?? '')}`;

export class LogWriter {
  errors = 0;
  lines = 0;
  #seed = 1;
  #time = Date.UTC(2026, 0, 5);
  #second = '';

  /** @param {{ json?: boolean, errorShare?: number, traceShare?: number, distinct?: boolean }} shape */
  constructor(shape = {}) {
    this.shape = shape;
  }

  /** @param {number} limit */
  #below(limit) {
    this.#seed = (Math.imul(this.#seed, 1664525) + 1013904223) >>> 0;
    return Math.floor((this.#seed / 2 ** 32) * limit);
  }

  /** @param {string[]} list */
  #pick(list) {
    return list[this.#below(list.length)] ?? '';
  }

  #message() {
    const [noun, id] = [this.#pick(NOUNS), this.#below(1e6)];
    const choice = this.#below(200);
    if (choice === 0) return `batch ${id} finished with 0 errors`;
    if (choice < 70) return `GET /api/${noun}s/${id} 200 in ${this.#below(300)} ms`;
    if (choice < 130)
      return `${noun} ${id} updated by user ${this.#below(5000)} from 10.0.${this.#below(256)}.${this.#below(256)}`;
    if (choice < 170) return `cache hit for ${noun}:${id.toString(16)}`;
    return `select * from ${noun}s where id = ${id} and tenant = ${this.#below(90)} order by created_at desc limit ${this.#below(100)}`;
  }

  record() {
    const { json, errorShare = 0, traceShare = 0, distinct } = this.shape;
    const before = this.#time;
    this.#time += this.#below(4);
    if (!this.#second || Math.floor(before / 1000) !== Math.floor(this.#time / 1000))
      this.#second = new Date(this.#time).toISOString().slice(0, 19);
    const millis = String(this.#time % 1000).padStart(3, '0');
    const failed = this.#below(1e6) < errorShare * 1e6;
    const level = failed ? 'error' : this.#below(5) === 0 ? 'debug' : 'info';
    const thread = this.#pick([
      'main',
      `http-nio-8080-exec-${1 + this.#below(200)}`,
      `pool-${this.#below(4)}-thread-${this.#below(16)}`,
      'scheduler',
    ]);
    const logger = this.#pick(LOGGERS);
    const kind = distinct ? `${word(this.errors)} <*> is broken` : this.#pick(KINDS);
    const message = failed ? kind.replaceAll('<*>', () => String(this.#below(1e5))) : this.#message();
    this.errors += Number(failed);
    this.lines++;
    if (json) {
      const context = this.#below(3) === 0 ? `,"req":{"id":${this.#below(1e6)},"method":"GET"}` : '';
      return `{"time":"${this.#second}.${millis}Z","level":"${level}","logger":"${logger}","thread":"${thread}","msg":"${message}"${context}}\n`;
    }
    const header = `${this.#second.slice(0, 10)} ${this.#second.slice(11)}.${millis} ${level.toUpperCase().padEnd(5)} [${thread}] ${logger} - ${message}\n`;
    if (!failed || this.#below(1000) >= traceShare * 1000) return header;
    const frames = FRAMES.slice(0, 8 + this.#below(12));
    this.lines += 1 + frames.length;
    return `${header}java.lang.IllegalStateException: no gateway\n${frames.join('')}`;
  }

  /**
   * Appends records until there are this many more bytes, or this many errors in all.
   * @param {string} path
   * @param {number} bytes
   */
  append(path, bytes, errors = Number.POSITIVE_INFINITY) {
    const fd = openSync(path, 'a');
    for (let written = 0; written < bytes && this.errors < errors; ) {
      let text = '';
      for (let count = 0; count < BATCH_LINES && written + text.length < bytes && this.errors < errors; count++)
        text += this.record();
      written += writeSync(fd, text, null, 'latin1');
    }
    closeSync(fd);
    return this;
  }
}
