// AssemblyScript. Passes over lines whose header has a shape that the full reader has judged, and nothing else of note.
import * as at from './layout';

const LF: u32 = 10;
/** Unproven lines go to the full reader this many at a time, so that it soon teaches the kernel their shapes. */
const SLOW_RUN = 32;

@inline
function within(bytes: v128, low: v128, span: v128): v128 {
  const offset = i8x16.sub(bytes, low);
  return i8x16.eq(i8x16.min_u(offset, span), offset);
}

@inline
function is(bytes: v128, char: i8): v128 {
  return i8x16.eq(bytes, i8x16.splat(char));
}

@inline
function digits(bytes: v128): v128 {
  return within(bytes, i8x16.splat(48), i8x16.splat(9));
}

@inline
function letters(bytes: v128): v128 {
  return within(v128.or(bytes, i8x16.splat(32)), i8x16.splat(97), i8x16.splat(25));
}

@inline
function controls(bytes: v128): v128 {
  return i8x16.eq(i8x16.min_u(bytes, i8x16.splat(31)), bytes);
}

/** Letters, digits and `#$-.@_`. */
@inline
function nameEnd(start: usize): usize {
  let p = start;
  while (true) {
    const bytes = v128.load(p);
    const marks = v128.or(within(bytes, i8x16.splat(35), i8x16.splat(1)), within(bytes, i8x16.splat(45), i8x16.splat(1)));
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
function holdsLevelKey(start: usize, end: usize): bool {
  const lower = i8x16.splat(32);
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
function step(op: i32, start: usize, lineEnd: usize): usize {
  let p = start;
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
  else if (op === at.OP_STRING) {
    while (true) {
      const bytes = v128.load(p);
      const stops = i8x16.bitmask(v128.or(controls(bytes), v128.or(is(bytes, 34), is(bytes, 92))));
      if (stops !== 0) return p + ctz(stops);
      p += 16;
    }
  } else if (op === at.OP_WORD_AHEAD) {
    const next = <u32>load<u8>(p);
    if (next <= 32 || next === 45 || next === 58 || next === 91 || next === 93 || next === 124) return 0;
    return next - 65 < 26 && mayBeLevel(p, nameEnd(p)) ? 0 : p;
  } else return holdsLevelKey(p, lineEnd) ? 0 : p;
  return p > start ? p : 0;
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
      if (i8x16.all_true(within(v128.load(p), v128.load(node, at.NODE_LOW), v128.load(node, at.NODE_SPAN)))) {
        next = p + load<u32>(node, at.NODE_LENGTH);
      }
    } else if (op === at.OP_ACCEPT) break;
    else if (op === at.OP_NAME) {
      next = nameEnd(p);
      if (next === p || mayBeLevel(p, next)) next = 0;
    } else next = step(op, p, lineEnd);

    const sibling = <usize>load<u32>(node, at.NODE_SIBLING);
    if (next === 0) node = sibling;
    else {
      if (sibling !== 0) {
        store<u32>(stack, sibling);
        store<u32>(stack, p, 4);
        stack += 8;
      }
      node = load<u32>(node, at.NODE_CHILD);
      p = next;
    }
  }
  return node;
}

/** Whether the `[` at `p` opens the value of a key that ends like "trace", "stack" or "frames". */
function opensFrameList(p: usize): bool {
  let q = p - 1;
  while (load<u8>(q) <= 32 && p - q < 8) q--;
  if (load<u8>(q--) !== 58) return false;
  while (load<u8>(q) <= 32 && p - q < 8) q--;
  const ending = load<u32>(q - 4) | 0x20202020;
  return ending === 0x65636172 || ending === 0x6b636174 || ending === 0x73656d61;
}

@inline
function notable(p: usize, needle: v128): u64 {
  const bytes = v128.load(p);
  return <u64>i8x16.bitmask(v128.or(controls(bytes), v128.or(is(bytes, 92), i8x16.eq(bytes, needle))));
}

/**
 * The position of the line's LF. It is negated when the line holds what only the full reader can judge: a control
 * character, an escaped line break, or a list of frames.
 */
@inline
function endOfLine(line: usize): isize {
  const needle = i8x16.splat(load<u8>(line) === 123 ? 91 : 92);
  let plain = true;
  let end: usize = 0;
  for (let p = line; end === 0; p += 64) {
    let hits = notable(p, needle) | (notable(p + 16, needle) << 16) | (notable(p + 32, needle) << 32) | (notable(p + 48, needle) << 48);
    for (; hits !== 0; hits &= hits - 1) {
      const hit = p + <usize>ctz(hits);
      const char = <u32>load<u8>(hit);
      if (char === LF) {
        end = hit;
        break;
      }
      if (char === 92) plain = plain && load<u8>(hit, 1) !== 110;
      else if (char === 91) plain = plain && !opensFrameList(hit);
      else if (char !== 9) plain = plain && char === 13 && load<u8>(hit, 1) === LF;
    }
  }
  return plain ? <isize>end : -(<isize>end);
}

/**
 * Passes over lines below `ceiling` from `start`, and returns where the first other line starts. The results say what
 * was passed over and where the run of unproven lines ends. The byte before `end` must be an LF.
 */
export function scan(start: usize, end: usize, ceiling: i32): usize {
  let line = start;
  let stop = end;
  let lastStart = start;
  let skipped = 0;
  let slow = 0;
  let warnings = 0;
  let isWarning = 0;
  let formats = 0;
  while (line < end && slow < SLOW_RUN) {
    const lineEnd = endOfLine(line);
    const accepted = lineEnd > 0 ? matchHeader(line, lineEnd) : 0;
    if (accepted !== 0 && load<i32>(accepted, at.NODE_RANK) < ceiling) {
      if (slow > 0) break;
      skipped++;
      lastStart = line;
      warnings += isWarning;
      isWarning = <i32>(load<i32>(accepted, at.NODE_RANK) === at.RANK_WARN);
      formats |= load<i32>(accepted, at.NODE_FORMAT);
    } else if (slow++ === 0) stop = line;
    line = <usize>abs(lineEnd) + 1;
  }
  store<i32>(at.RESULTS + 4 * at.RESULT_SKIPPED, skipped);
  store<u32>(at.RESULTS + 4 * at.RESULT_LAST_START, lastStart);
  store<u32>(at.RESULTS + 4 * at.RESULT_SLOW_END, line);
  store<i32>(at.RESULTS + 4 * at.RESULT_WARNINGS, warnings);
  store<i32>(at.RESULTS + 4 * at.RESULT_LAST_IS_WARNING, isWarning);
  store<i32>(at.RESULTS + 4 * at.RESULT_FORMATS, formats);
  return stop;
}

/** How many LFs stand between `start` and `end`. */
export function countLineFeeds(start: usize, end: usize): i32 {
  let count = 0;
  let p = start;
  for (; p + 16 <= end; p += 16) count += popcnt(i8x16.bitmask(is(v128.load(p), 10)));
  for (; p < end; p++) count += <i32>(load<u8>(p) === LF);
  return count;
}
