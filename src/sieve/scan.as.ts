// AssemblyScript. It finds the lines of a block that hold a trigger, and remembers verdicts on them.
import {
  BUCKETS,
  CANDIDATE_WORDS,
  CANDIDATES,
  CONSTANTS,
  EVERY_LINE,
  EXACT_DIGITS,
  HAS_MORE_TRIGGERS,
  HEAD_END,
  HITS,
  LINE_FEED,
  LITERAL,
  MARK_ALL,
  MARKED,
  MARKS,
  MAX_CANDIDATES,
  MISSES,
  NO_MARKS,
  NUMBER,
  START,
  UNKNOWN,
  VERDICT,
  VERDICT_BITS,
  VERDICTS,
} from './memory';
import {
  Entry,
  entriesAtByte,
  entriesAtWord,
  furthest,
  lookFrom,
  matchEnd,
  mayBeAnchor,
  mayMatch,
  mayStartTrigger,
} from './triggers.as';

export { setTriggers } from './triggers.as';

const LF: u8 = 10;
const EDGES: u64 = ((1 as u64) << 63) | 1;
/** How far before a word its window starts. */
const WINDOW_BACK = 3;
const BATCH = 0x4000;
const MIX: u64 = 0x9e3779b97f4a7c15;

let mode = 0;
let seed: u64 = 0;
let interest = 0;
let count = 0;
let lines = 0;
/** The candidate that is being scanned. */
let lineStart = 0;
let lineEnd = 0;
let lineNumber = 0;
let marked = false;
let headEnd = 0;
let moreTriggers = false;
/** A hash of the digits in it that make a difference. */
let salt: u64 = 0;

@inline
function equal(bytes: v128, byte: u8): v128 {
  return i8x16.eq(bytes, i8x16.splat(byte));
}

@inline
function within(bytes: v128, first: u8, length: u8): v128 {
  return i8x16.lt_s(i8x16.add(bytes, i8x16.splat((128 - first) as i8)), i8x16.splat((128 + length) as i8));
}

@inline
function bitsOf(lanes: v128): u64 {
  return i8x16.bitmask(lanes) as u32;
}

@inline
function feedsAt(at: i32): u64 {
  return bitsOf(equal(v128.load(at), LF));
}

/** V8 builds a constant anew wherever it is used, but keeps what was loaded in a register. */
@inline
function loaded(slot: i32, value: v128): v128 {
  v128.store(CONSTANTS + 16 * slot, value);
  return v128.load(CONSTANTS + 16 * slot);
}

@inline
function mix(hash: u64, word: u64): u64 {
  const product = (hash ^ word) * MIX;
  return product ^ (product >> 29);
}

/** Lines that differ only in digits have one hash, but a zero that stands alone is no other number. */
function hashUpTo(end: i32, extra: u64): u64 {
  const folds = i8x16.splat(mode & EXACT_DIGITS ? 0 : -1);
  const places = i8x16(0, 1, 2, 3, 4, 5, 6, 7, 8, 9, 10, 11, 12, 13, 14, 15);
  let low = seed + salt;
  let high = ((end - lineStart) as u64) | (extra << 32);
  for (let at = lineStart; at < end; at += 16) {
    const bytes = v128.load(at);
    const inNumber = v128.or(within(v128.load(at - 1), 48, 10), within(v128.load(at + 1), 48, 10));
    const folded = v128.andnot(within(bytes, 48, 10), v128.andnot(equal(bytes, 48), inNumber));
    const inLine = i8x16.lt_s(places, i8x16.splat(min(16, end - at) as i8));
    const shape = v128.and(v128.bitselect(i8x16.splat(49), bytes, v128.and(folded, folds)), inLine);
    low = mix(low, i64x2.extract_lane(shape, 0));
    high = mix(high, i64x2.extract_lane(shape, 1));
  }
  return mix(mix(low, 1), high * MIX);
}

@inline
function bucketOf(hash: u64): i32 {
  return VERDICTS + (((hash as i32) & (BUCKETS - 1)) << 5);
}

function verdictOf(hash: u64): i32 {
  for (let at = bucketOf(hash), end = at + 32; at < end; at += 8) {
    const entry = load<u64>(at);
    if (entry >> VERDICT_BITS == hash >> VERDICT_BITS) return (entry as i32) & (UNKNOWN - 1);
  }
  return UNKNOWN;
}

@inline
function candidateAt(index: i32): i32 {
  return CANDIDATES + index * CANDIDATE_WORDS * 4;
}

/** The verdict that has been stored for lines like this candidate. */
export function recall(index: i32): i32 {
  const verdict = verdictOf(load<u64>(candidateAt(index), 24));
  return verdict == UNKNOWN ? verdictOf(load<u64>(candidateAt(index), 32)) : verdict;
}

export function remember(index: i32, verdict: i32, byHead: bool): void {
  const hash = load<u64>(candidateAt(index) + (byHead ? 32 : 24));
  const bucket = bucketOf(hash);
  for (let at = bucket + 16; at >= bucket; at -= 8) store<u64>(at, load<u64>(at), 8);
  store<u64>(bucket, ((hash >> VERDICT_BITS) << VERDICT_BITS) | (verdict as u64));
}

function endCandidate(): void {
  if (lineEnd == 0) return;
  const hash = hashUpTo(lineEnd, 0);
  let headHash = hash;
  let verdict = verdictOf(hash);
  if (verdict == UNKNOWN && headEnd != 0) {
    // A sign at the end of a line may announce more lines.
    const last: i32 = load<u8>(lineEnd - (load<u8>(lineEnd - 1) == 13 ? 2 : 1));
    const sign = (((last | 32) - 97) as u32) < 26 || ((last - 48) as u32) < 10 ? 1 : last;
    headHash = hashUpTo(headEnd, 512 | (sign << 1) | (moreTriggers as i32));
    verdict = verdictOf(headHash);
  }
  if (marked || mode & MARK_ALL) verdict |= MARKED;
  if (interest != -1 && ((verdict & interest) == 0 || count >= MAX_CANDIDATES)) return;
  const at = candidateAt(count++);
  store<i32>(at, lineStart, 4 * START);
  store<i32>(at, lineEnd, 4 * LINE_FEED);
  store<i32>(at, lineNumber, 4 * NUMBER);
  store<i32>(at, verdict, 4 * VERDICT);
  store<i32>(at, headEnd, 4 * HEAD_END);
  store<i32>(at, moreTriggers, 4 * HAS_MORE_TRIGGERS);
  store<u64>(at, hash, 24);
  store<u64>(at, headHash, 32);
}

/** Makes the line that holds this byte the current candidate. A line feed stands before the block and ends it. */
function enterLine(at: i32, number: i32): void {
  if (at <= lineEnd) return;
  endCandidate();
  let start = at - 16;
  while (feedsAt(start) == 0) start -= 16;
  lineStart = start + 64 - (clz(feedsAt(start)) as i32);
  let end = at;
  while (feedsAt(end) == 0) end += 16;
  lineEnd = end + (ctz(feedsAt(end)) as i32);
  lineNumber = number;
  marked = moreTriggers = false;
  headEnd = 0;
  salt = 0;
}

/** Says whether it failed on the bytes of the window alone. */
function tryTriggers(first: i32, at: i32, number: i32): bool {
  let failed = !moreTriggers || at > lineEnd;
  lookFrom(at);
  for (let next = first; next != 0; next = changetype<Entry>(next).next) {
    const entry = changetype<Entry>(next);
    const start = at - (entry.back as i32);
    if (start < at - WINDOW_BACK) failed = false;
    if ((load<u64>(start) & entry.mask) != entry.value || (moreTriggers && !entry.exact && at <= lineEnd)) continue;
    const from = start + (entry.known as i32);
    const end = mayMatch(entry.steps, from) ? matchEnd(entry.steps, from) : 0;
    if (end == 0) continue;
    failed = false;
    enterLine(at, number);
    if (headEnd == 0) headEnd = min(end, lineEnd);
    else if (at >= headEnd) moreTriggers = true;
    if (!entry.exact) continue;
    // With the rest of the number that it ends in.
    for (let byte = start; byte < end || (byte < end + 8 && (load<u8>(byte) as u32) - 46 < 12); byte++)
      salt = mix(salt, load<u8>(byte));
  }
  return failed && furthest < at - WINDOW_BACK + 16;
}

/** Most words that start like a trigger are the same on every line, as the key of a level is. */
@inline
function tryWord(at: i32, number: i32): void {
  const window = v128.load(at - WINDOW_BACK);
  const miss = MISSES + ((((load<u64>(at - WINDOW_BACK) + load<u64>(at + 8 - WINDOW_BACK)) * MIX) >> 54) as i32) * 16;
  if (!v128.any_true(v128.xor(window, v128.load(miss)))) return;
  if (tryTriggers(entriesAtWord(at), at, number)) v128.store(miss, window);
}

/** Sets what the next scans look for. Verdicts are kept apart by `key`. */
export function configure(newMode: i32, key: i32): void {
  mode = newMode;
  seed = mix(MIX, key);
}

/** The number of lines in the last block that was scanned. */
export function scannedLines(): i32 {
  return lines;
}

/** Lists the candidates among whole lines whose verdict has one of these bits, and gives their number. */
export function scan(start: i32, end: i32, bits: i32): i32 {
  count = 0;
  interest = bits;
  lines = scanLines(start, end, mode & EVERY_LINE ? ~0 : 0, true);
  memory.fill(MARKS, 0, ((end - start) >> 3) + 8);
  return count;
}

/** Makes one line the candidate after the last, whatever it holds. */
export function scanLine(start: i32, end: i32): void {
  count = MAX_CANDIDATES;
  interest = -1;
  scanLines(start, end, ~0, false);
}

@inline
function joined(a: v128, b: v128, c: v128, d: v128): u64 {
  return bitsOf(a) | (bitsOf(b) << 16) | (bitsOf(c) << 32) | (bitsOf(d) << 48);
}

@inline
function isLetter(bytes: v128, space: v128, toA: v128, afterZ: v128): v128 {
  return i8x16.lt_s(i8x16.add(v128.or(bytes, space), toA), afterZ);
}

/** Control bytes, bytes outside ASCII, and a few signs. */
@inline
function isRare(bytes: v128, space: v128, nibble: v128, signs: v128, backslash: v128): v128 {
  const sign = v128.or(i8x16.eq(i8x16.swizzle(signs, v128.and(bytes, nibble)), bytes), i8x16.eq(bytes, backslash));
  return v128.or(sign, i8x16.lt_s(bytes, space));
}

@inline
function wordBit(at: i32, places: u64): u64 {
  return mayStartTrigger(load<u32>(at + (ctz(places) as i32))) << ctz(places);
}

/** Those of these starts of words that may begin a trigger. Six are tried at once, as a branch costs more. */
@inline
function triggerWords(at: i32, starts: u64): u64 {
  let found: u64 = 0;
  let rest = starts;
  do {
    found |= wordBit(at, rest);
    found |= wordBit(at, (rest &= rest - 1));
    found |= wordBit(at, (rest &= rest - 1));
    found |= wordBit(at, (rest &= rest - 1));
    found |= wordBit(at, (rest &= rest - 1));
    found |= wordBit(at, (rest &= rest - 1));
  } while ((rest &= rest - 1) != 0);
  return found & starts;
}

@inline
function triggerBytes(at: i32, places: u64): u64 {
  let found: u64 = 0;
  let rest = places;
  do {
    found |= mayBeAnchor(load<u32>(at + (ctz(rest) as i32) - 1)) << ctz(rest);
    rest &= rest - 1;
    found |= mayBeAnchor(load<u32>(at + (ctz(rest) as i32) - 1)) << ctz(rest);
  } while ((rest &= rest - 1) != 0);
  return found & places;
}

/** 64 bytes in which something may start, with a bit for each byte. */
@unmanaged
class Hits {
  words: u64;
  singles: u64;
  feeds: u64;
  marks: u64;
  at: i32;
  /** The number of the line that the first byte is in. */
  number: i32;
}

/** The number of the line that the search has reached. */
let reached = 0;

/** Lists the hits in a batch of bytes, and gives the end of the list. It calls nothing and hardly branches. */
function findHits(start: i32, end: i32, firstMarks: i32, everyLine: u64): i32 {
  const space = loaded(0, i8x16.splat(32));
  const toA = loaded(1, i8x16.splat((128 - 97) as i8));
  const afterZ = loaded(2, i8x16.splat((26 - 128) as i8));
  const feed = loaded(3, i8x16.splat(LF));
  const nibble = loaded(4, i8x16.splat(15));
  const backslash = loaded(5, i8x16.splat(92));
  // `#%*<^`, each at its low four bits.
  const signs = loaded(6, i8x16(0, 0, 0, 35, 0, 37, 0, 0, 0, 0, 42, 0, 60, 0, 94, 0));
  let next = HITS;
  let number = reached;
  let afterLetter = ((((load<u8>(start - 1) as i32) | 32) - 97) as u32) < 26 ? (1 as u64) : 0;
  for (let at = start, marksAt = firstMarks; at < end; at += 64, marksAt += 8) {
    const a = v128.load(at);
    const b = v128.load(at, 16);
    const c = v128.load(at, 32);
    const d = v128.load(at, 48);
    const letters = joined(
      isLetter(a, space, toA, afterZ),
      isLetter(b, space, toA, afterZ),
      isLetter(c, space, toA, afterZ),
      isLetter(d, space, toA, afterZ),
    );
    const small = letters & joined(i16x8.shl(a, 2), i16x8.shl(b, 2), i16x8.shl(c, 2), i16x8.shl(d, 2));
    const rare = joined(
      isRare(a, space, nibble, signs, backslash),
      isRare(b, space, nibble, signs, backslash),
      isRare(c, space, nibble, signs, backslash),
      isRare(d, space, nibble, signs, backslash),
    );
    const valid: u64 = end - at >= 64 ? ~0 : ((1 as u64) << (end - at)) - 1;
    const feeds = valid & joined(i8x16.eq(a, feed), i8x16.eq(b, feed), i8x16.eq(c, feed), i8x16.eq(d, feed));
    const capitals = letters ^ small;
    // A capital in the first or the last byte is taken to start a word, and in the last to end one.
    const starts = (letters & ~((letters << 1) | afterLetter)) | (capitals & ((small << 1) | (small >> 1) | EDGES));
    afterLetter = letters >> 63;

    const hits = changetype<Hits>(next);
    const marks = load<u64>(marksAt);
    hits.feeds = feeds;
    hits.marks = marks;
    hits.at = at;
    hits.number = number;
    number += popcnt(feeds) as i32;
    const singles = triggerBytes(at, ((rare & ~feeds) | (capitals & ~(letters >> 1))) & valid);
    hits.singles = singles;
    const words = triggerWords(at, starts & valid);
    hits.words = words;
    next += ((words | singles | marks | (feeds & everyLine)) != 0 ? 1 : 0) * offsetof<Hits>();
  }
  reached = number;
  return next;
}

/** Gives the number of lines. With no marks it leaves those of the block alone. */
function scanLines(start: i32, end: i32, everyLine: u64, withMarks: bool): i32 {
  lineEnd = reached = 0;
  for (let at = start; at < end; at += BATCH) {
    const last = findHits(at, min(end, at + BATCH), withMarks ? MARKS + ((at - start) >> 3) : NO_MARKS, everyLine);
    for (let next = HITS; next < last; next += offsetof<Hits>()) {
      const hits = changetype<Hits>(next);
      const entering = hits.marks | (hits.feeds & everyLine);
      for (let rest = hits.words | hits.singles | entering; rest != 0; rest &= rest - 1) {
        const bit = rest & (0 - rest);
        const hit = hits.at + (ctz(rest) as i32);
        const number = hits.number + (popcnt(hits.feeds & (bit - 1)) as i32);
        if (hits.words & bit) tryWord(hit, number);
        if (hits.singles & bit) tryTriggers(entriesAtByte(hit), hit, number);
        if (entering & bit) enterLine(hit, number);
        if (hits.marks & bit) marked = true;
      }
    }
  }
  endCandidate();
  return reached;
}

/** Marks where the literal stands, in any case, for the next scan. Its bytes at `first` and `second` are rare ones. */
export function markLiteral(start: i32, end: i32, length: i32, first: i32, second: i32): void {
  const fold = i8x16.splat(32);
  const a = i8x16.splat(load<u8>(LITERAL + first) | 32);
  const b = i8x16.splat(load<u8>(LITERAL + second) | 32);
  for (let at = start; at < end; at += 32) {
    const low = v128.and(i8x16.eq(v128.or(v128.load(at + first), fold), a), i8x16.eq(v128.or(v128.load(at + second), fold), b));
    const high = v128.and(
      i8x16.eq(v128.or(v128.load(at + first, 16), fold), a),
      i8x16.eq(v128.or(v128.load(at + second, 16), fold), b),
    );
    if (!v128.any_true(v128.or(low, high))) continue;
    for (let rest = i8x16.bitmask(low) | (i8x16.bitmask(high) << 16); rest != 0; rest &= rest - 1) {
      const hit = at + ctz(rest);
      let same = 0;
      while (same < length && (load<u8>(hit + same) | 32) == (load<u8>(LITERAL + same) | 32)) same++;
      const byte = MARKS + ((hit - start) >> 3);
      if (same == length && hit < end) store<u8>(byte, (load<u8>(byte) as i32) | (1 << ((hit - start) & 7)));
    }
  }
}

/** Copies bytes without the escape sequences that set a colour or clear to the end of the line. Gives the copy's end. */
export function copyWithoutColours(start: i32, end: i32, target: i32): i32 {
  let to = target;
  for (let at = start; at < end; ) {
    const bytes = v128.load(at);
    const plain = min(ctz(i8x16.bitmask(equal(bytes, 27)) | 0x10000), end - at);
    v128.store(to, bytes);
    at += plain;
    to += plain;
    if (plain == 16 || at == end) continue;
    let last = at + 2;
    while ((load<u8>(last) as u32) - 48 < 12) last++;
    const final = load<u8>(last);
    if (load<u8>(at, 1) == 91 && (final == 109 || (final == 75 && last == at + 2))) at = last + 1;
    else store<u8>(to++, load<u8>(at++));
  }
  return to;
}

export function countLineFeeds(start: i32, end: i32): i32 {
  let found = 0;
  let at = start;
  for (; at + 16 <= end; at += 16) found += popcnt(feedsAt(at)) as i32;
  for (; at < end; at++) found += (load<u8>(at) == LF) as i32;
  return found;
}
