// AssemblyScript. Passes over lines whose header has a shape that the full reader has judged, and nothing else of note.
import * as at from './layout';

const LF: u32 = 10;
/** Unproven lines go to the full reader this many at a time, so that it soon teaches the kernel their shapes. */
const SLOW_RUN = 16;

/** A byte in every lane. V8 builds a vector constant anew at each use, which costs more than loading it. */
@inline
function splat(byte: u32): v128 {
  return v128.load(byte << 4, at.SPLATS);
}

for (let byte = 0; byte < 256; byte++) v128.store(byte << 4, i8x16.splat(<i8>byte), at.SPLATS);

@inline
function within(bytes: v128, low: v128, span: v128): v128 {
  const offset = i8x16.sub(bytes, low);
  return i8x16.eq(i8x16.min_u(offset, span), offset);
}

@inline
function is(bytes: v128, char: u32): v128 {
  return i8x16.eq(bytes, splat(char));
}

@inline
function digits(bytes: v128): v128 {
  return within(bytes, splat(48), splat(9));
}

@inline
function letters(bytes: v128): v128 {
  return within(v128.or(bytes, splat(32)), splat(97), splat(25));
}

@inline
function controls(bytes: v128): v128 {
  return i8x16.eq(i8x16.min_u(bytes, splat(31)), bytes);
}

/** Letters, digits and `#$-.@_`. */
@inline
function nameEnd(start: usize): usize {
  let p = start;
  while (true) {
    const bytes = v128.load(p);
    const marks = v128.or(within(bytes, splat(35), splat(1)), within(bytes, splat(45), splat(1)));
    const inName = v128.or(v128.or(letters(bytes), digits(bytes)), v128.or(marks, v128.or(is(bytes, 64), is(bytes, 95))));
    const run = ctz(~i8x16.bitmask(inName));
    p += run;
    if (run < 16) break;
  }
  return p;
}

@inline
function mayBeLevel(start: usize, end: usize): bool {
  const length = <u32>(end - start);
  let head = load<u32>(start) & 0x1f1f1f;
  if (length < 3) head &= (1 << (8 * length)) - 1;
  const index = (head & 31) | ((head >> 3) & 0x3e0) | ((head >> 6) & 0x7c00);
  return ((<u32>load<u16>(index << 1, at.NAME_TABLE) >> min<u32>(length, at.LONGEST_NAME_BIT)) & 1) !== 0;
}

@inline
function isLetter(p: usize): bool {
  return ((<u32>load<u8>(p) | 32) - 97) < 26;
}

/** Whether the line holds "leve", in any case, from `start` on. */
@inline
function holdsLevelKey(start: usize, end: usize): bool {
  const lower = splat(32);
  for (let p = start; p < end; p += 16) {
    let hits = i8x16.bitmask(v128.and(is(v128.or(v128.load(p), lower), 108), is(v128.or(v128.load(p, 2), lower), 118)));
    for (; hits !== 0; hits &= hits - 1) {
      const hit = p + ctz(hits);
      if (hit < end && (load<u32>(hit) | 0x20202020) === 0x6576656c) return true;
    }
  }
  return false;
}

/** Where the rarer operations leave off, or 0 when they fail. */
@inline
function step(op: i32, start: usize, lineEnd: usize): usize {
  let p = start;
  if (op === at.OP_STRING) {
    let stops = 0;
    for (; stops === 0; p += 16) {
      const bytes = v128.load(p);
      stops = i8x16.bitmask(v128.or(controls(bytes), v128.or(is(bytes, 34), is(bytes, 92))));
    }
    return p - 16 + ctz(stops);
  }
  if (op === at.OP_WORD || op === at.OP_QUALIFIED) {
    p = nameEnd(start);
    if (!isLetter(start) || mayBeLevel(start, p)) return 0;
    if (op === at.OP_WORD) return p;
    // A full stop at its end leaves a word plain.
    let q = start;
    while (isLetter(q)) q++;
    return q + 1 < p || (q < p && load<u8>(q) !== 46) ? p : 0;
  }
  if (op === at.OP_DIGITS) while (<u32>load<u8>(p) - 48 < 10) p++;
  else if (op === at.OP_SPACES) while (load<u8>(p) === 32) p++;
  else if (op === at.OP_WORD_AHEAD) {
    const next = <u32>load<u8>(p);
    // 0xC2 starts a no-break space.
    if (next <= 32 || next === 0xc2 || next === 45 || next === 58 || next === 91 || next === 93 || next === 124) return 0;
    return isLetter(p) && mayBeLevel(p, nameEnd(p)) ? 0 : p;
  } else return holdsLevelKey(p, lineEnd) ? 0 : p;
  return p > start ? p : 0;
}

@inline
function fits(first: v128, second: v128, node: usize): bool {
  const over = i8x16.sub_sat_u(i8x16.sub(first, v128.load(node, at.NODE_LOW)), v128.load(node, at.NODE_SPAN));
  const overToo = i8x16.sub_sat_u(i8x16.sub(second, v128.load(node, at.NODE_LOW + 16)), v128.load(node, at.NODE_SPAN + 16));
  return !v128.any_true(v128.or(over, overToo));
}

/** The accepting node that the line's header leads to, or 0. */
@inline
function matchHeader(line: usize, lineEnd: usize): usize {
  let node = <usize>load<u32>(at.NODES + at.NODE_CHILD);
  let p = line;
  let stack: usize = at.STACK;
  while (true) {
    if (node === 0) {
      if (stack === at.STACK) break;
      stack -= 8;
      node = load<u32>(stack);
      p = load<u32>(stack, 4);
    }
    const op = load<i32>(node, at.NODE_OP);
    let next: usize = 0;
    if (op === at.OP_BYTES) {
      const first = v128.load(p);
      const second = v128.load(p, 16);
      let matched = fits(first, second, node);
      const twin = <usize>load<u32>(node, at.NODE_TWIN);
      if (twin !== 0) {
        // Whether a line is INFO or DEBUG cannot be predicted, so both are tried and one is picked without a branch.
        node = twin + ((node - twin) & (0 - <usize>matched));
        matched = <bool>(<i32>matched | <i32>fits(first, second, twin));
      }
      if (matched) next = p + load<u32>(node, at.NODE_LENGTH);
    } else if (op === at.OP_NAME) {
      next = nameEnd(p);
      if (next === p || mayBeLevel(p, next)) next = 0;
    } else next = step(op, p, lineEnd);

    const sibling = <usize>load<u32>(node, at.NODE_SIBLING);
    if (next === 0) node = sibling;
    else if (load<i32>(node, at.NODE_FORMAT) !== 0) break;
    else {
      store<u32>(stack, sibling);
      store<u32>(stack, p, 4);
      stack += <usize>(sibling !== 0) << 3;
      node = load<u32>(node, at.NODE_CHILD);
      p = next;
    }
  }
  return node;
}

/** Whether the `[` at `p` opens the value of a key that ends like "trace", "stack" or "frames". */
@inline
function opensFrameList(p: usize): bool {
  let q = p - 1;
  while (load<u8>(q) <= 32 && p - q < 8) q--;
  if (load<u8>(q--) !== 58) return false;
  while (load<u8>(q) <= 32 && p - q < 8) q--;
  const ending = load<u32>(q - 4) | 0x20202020;
  return ending === 0x65636172 || ending === 0x6b636174 || ending === 0x73656d61;
}

/** The next mark that `scan` has not passed. */
let nextMark: usize = at.MARKS;

/** A bit for each of 16 bytes that is no control character and lies outside the range that `shift` and `top` describe. */
@inline
function ordinary(p: usize, lift: v128, fold: v128, shift: v128, top: v128): u64 {
  const bytes = v128.load(p);
  return <u64>(<u32>i8x16.bitmask(v128.andnot(i8x16.add_sat_u(bytes, lift), i8x16.gt_s(i8x16.add(v128.or(bytes, fold), shift), top))));
}

/**
 * Lists the places of control characters (so of line ends), backslashes and, for JSON, opening brackets and braces. Done apart from
 * matching, it needs no branch that depends on a line's length. Call it before `scan`, whenever the bytes are new.
 */
export function mark(start: usize, end: usize, brackets: i32): void {
  const lift = splat(96);
  // Folded, `[` and `\` become `{` and `|`, so those are marked too.
  const fold = splat(brackets << 5);
  const shift = splat(35 - (brackets << 5));
  const top = splat(126 - brackets);
  let out: usize = at.MARKS;
  for (let p = start; p < end; p += 64) {
    let hits = ~(ordinary(p, lift, fold, shift, top) | (ordinary(p + 16, lift, fold, shift, top) << 16) | (ordinary(p + 32, lift, fold, shift, top) << 32) | (ordinary(p + 48, lift, fold, shift, top) << 48));
    const count = <usize>popcnt(hits);
    store<u32>(out, p + <usize>ctz(hits));
    hits &= hits - 1;
    store<u32>(out, p + <usize>ctz(hits), 4);
    if (count > 2) {
      for (let more = out + 8; (hits &= hits - 1) !== 0; more += 4) store<u32>(more, p + <usize>ctz(hits));
    }
    out += count << 2;
  }
  nextMark = at.MARKS;
}

@inline
function opensValue(before: u32): bool {
  return before === 58 || before === 44 || before === 91 || before === 32;
}

/** Whether a marked byte is nothing that only the full reader can judge: a control character, an escaped line break, a list of frames, or a second record. */
@inline
function isHarmless(p: usize, line: usize): bool {
  const char = <u32>load<u8>(p);
  if (char === 92) return load<u8>(p, 1) !== 110;
  if (char === 91) return load<u8>(line) !== 123 || !opensFrameList(p);
  if (char === 123) return p === line || load<u8>(p, 1) !== 34 || opensValue(load<u8>(p - 1));
  return char === 124 || char === 9 || (char === 13 && load<u8>(p, 1) === LF);
}

/**
 * Passes over lines below `ceiling` from `start`, and returns where the first other line starts. The results say what
 * was passed over and where the run of unproven lines ends. The byte before `end` must be an LF.
 */
export function scan(start: usize, end: usize, ceiling: i32): usize {
  let cursor = nextMark;
  while (<usize>load<u32>(cursor) < start) cursor += 4;
  let line = start;
  let stop = end;
  let lastStart = start;
  let last: usize = at.NODES;
  let first: usize = 0;
  let proven: usize = at.NODES;
  let skipped = 0;
  let slow = 0;
  let warnings = 0;
  let formats = 0;
  while (line < end && slow < SLOW_RUN) {
    nextMark = cursor;
    let plain = true;
    let lineEnd = <usize>load<u32>(cursor);
    for (cursor += 4; load<u8>(lineEnd) !== LF; cursor += 4) {
      plain = plain && isHarmless(lineEnd, line);
      lineEnd = load<u32>(cursor);
    }
    const accepted = plain ? matchHeader(line, lineEnd) : 0;
    if (accepted !== 0 && slow > 0) {
      // This line opens a record, so nothing continues the one before it.
      if (slow === 1 && first !== 0) proven = first;
      break;
    }
    if (accepted !== 0 && load<i32>(accepted, at.NODE_RANK) < ceiling) {
      skipped++;
      lastStart = line;
      last = accepted;
      warnings += <i32>(load<i32>(accepted, at.NODE_RANK) === at.RANK_WARN);
      formats |= load<i32>(accepted, at.NODE_FORMAT);
    } else if (slow++ === 0) {
      stop = line;
      first = accepted;
    }
    line = lineEnd + 1;
  }
  const lastIsWarning = <i32>(load<i32>(last, at.NODE_RANK) === at.RANK_WARN);
  store<i32>(at.RESULTS + 4 * at.RESULT_SKIPPED, skipped);
  store<u32>(at.RESULTS + 4 * at.RESULT_LAST_START, lastStart);
  store<u32>(at.RESULTS + 4 * at.RESULT_SLOW_END, line);
  store<i32>(at.RESULTS + 4 * at.RESULT_WARNINGS, warnings - lastIsWarning);
  store<i32>(at.RESULTS + 4 * at.RESULT_LAST_IS_WARNING, lastIsWarning);
  store<i32>(at.RESULTS + 4 * at.RESULT_FORMATS, formats);
  store<i32>(at.RESULTS + 4 * at.RESULT_PROVEN_FORMAT, load<i32>(proven, at.NODE_FORMAT));
  store<i32>(at.RESULTS + 4 * at.RESULT_PROVEN_RANK, load<i32>(proven, at.NODE_RANK));
  return stop;
}

/** How many LFs stand between `start` and `end`. */
export function countLineFeeds(start: usize, end: usize): i32 {
  let count = 0;
  let p = start;
  const feed = splat(LF);
  for (; p + 32 <= end; p += 32) {
    count += popcnt(i8x16.bitmask(i8x16.eq(v128.load(p), feed)) | (i8x16.bitmask(i8x16.eq(v128.load(p, 16), feed)) << 16));
  }
  for (; p < end; p++) count += <i32>(load<u8>(p) === LF);
  return count;
}
