// AssemblyScript. It compiles triggers into tables, and matches them.
import { ENTRIES, PAIRS, STEPS, TABLES_END, WORDS } from './memory';

/** A step is 256 bits for its class of bytes, then its kind. */
const STEP = 36;
const ONCE = 1;
const REPEATS = 2;
/** It repeats, and no byte of it can start the next step. */
const REPEATS_FULLY = 3;
/** No step repeats more often, so that a line costs time in proportion to its length. */
const LONGEST_REPEAT = 700;
/** A trigger that more words could start would let too many others through the table. */
const MAX_WORDS = 256;
const WORD_HASH: u32 = 0x2f0b4c47;
const LETTERS: u32 = 0x07fffffe;

/** The heads of the lists of entries: by the first three bytes of a word, and by a single byte. */
const BY_LETTERS = ENTRIES;
const BY_BYTE = ENTRIES + 0x1000;
/** The class of all bytes. */
const ANY = STEPS;

/** A trigger on the list of one anchor. */
@unmanaged
export class Entry {
  /** These test its first eight bytes at once. */
  mask: u64;
  value: u64;
  next: i32;
  /** The steps that are left after the `known` bytes, which the mask has settled. */
  steps: i32;
  known: u8;
  /** How far before the anchor it starts. */
  back: u8;
  /** It names some digits and not others. */
  exact: bool;
}

let nextEntry = 0;
let nextStep = 0;
/** The place in the text that is being compiled. */
let cursor = 0;

@inline
function slotOfWord(four: u32): u32 {
  return ((four & 0x1f1f1f1f) * WORD_HASH) >>> 14;
}

/** 1 if the four bytes at the start of a word may begin a trigger. */
@inline
export function mayStartTrigger(four: u32): u64 {
  return load<u8>(slotOfWord(four), WORDS) as u64;
}

/** 1 if the second of these bytes may be the anchor of a trigger. */
@inline
export function mayBeAnchor(three: u32): u64 {
  return (load<u8>(three & 0xffff, PAIRS) & (load<u8>((three >> 8) & 0xffff, PAIRS) >> 1)) as u64;
}

@inline
export function entriesAtWord(at: i32): i32 {
  return load<i32>(headOfWord(load<u32>(at)));
}

@inline
export function entriesAtByte(at: i32): i32 {
  return load<i32>((load<u8>(at) as i32) << 2, BY_BYTE);
}

@inline
function headOfWord(four: u32): i32 {
  return BY_LETTERS + ((((four & 0x1f1f1f) * WORD_HASH) >>> 22) << 2);
}

@inline
function has(step: i32, byte: u32): bool {
  return ((load<u32>(step + ((byte >> 5) << 2)) >> byte) & 1) != 0;
}

@inline
function kindOf(step: i32): i32 {
  return load<i32>(step, 32);
}

/** The last byte that a match has looked at. */
export let furthest = 0;

@inline
export function lookFrom(at: i32): void {
  furthest = at;
}

/** Says, with no call, whether the first steps leave a chance of a match. */
@inline
export function mayMatch(steps: i32, from: i32): bool {
  let at = from;
  let step = steps;
  if (kindOf(step) == REPEATS_FULLY) {
    while (at < from + LONGEST_REPEAT && has(step, load<u8>(at))) at++;
    step += STEP;
  }
  furthest = max(furthest, at);
  return kindOf(step) != ONCE || has(step, load<u8>(at));
}

/** Where a match of these steps ends, or 0. No class that repeats holds a line feed. */
export function matchEnd(steps: i32, from: i32): i32 {
  let at = from;
  for (let step = steps; kindOf(step) != 0; step += STEP) {
    if (kindOf(step) == ONCE) {
      furthest = max(furthest, at);
      if (!has(step, load<u8>(at++))) return 0;
      continue;
    }
    for (const last = at + LONGEST_REPEAT; at < last; at++) {
      const end = kindOf(step) == REPEATS ? matchEnd(step + STEP, at) : 0;
      if (end != 0) return end;
      furthest = max(furthest, at);
      if (!has(step, load<u8>(at))) break;
    }
  }
  return at;
}

/** The bits of a class for the 32 bytes from `32 * part`. */
function part(step: i32, index: i32): u32 {
  return load<u32>(step + (index << 2));
}

/** A bit for the last five bits of each byte of a class. */
function folded(step: i32): u32 {
  let bits: u32 = 0;
  for (let index = 0; index < 8; index++) bits |= part(step, index);
  return bits;
}

function sizeOf(step: i32): i32 {
  let size = 0;
  for (let index = 0; index < 8; index++) size += popcnt(part(step, index));
  return size;
}

function lettersIn(step: i32): i32 {
  return popcnt(part(step, 2) & LETTERS) + popcnt(part(step, 3) & LETTERS);
}

/** The bytes besides letters at which the scan stops, but for those that start a character in UTF-8. */
function isRare(step: i32): bool {
  const common = (part(step, 0) & (1 << 10)) | (part(step, 1) & ~0x10000428) | (part(step, 2) & ~0x50000000);
  return (common | part(step, 3) | part(step, 6) | part(step, 7)) == 0;
}

function readByte(): i32 {
  const byte: i32 = load<u8>(cursor++);
  if (byte != 92) return byte;
  const name: i32 = load<u8>(cursor++);
  if (name != 120) return name == 116 ? 9 : name == 110 ? 10 : name == 114 ? 13 : name;
  let value = 0;
  for (const end = cursor + 2; cursor < end; cursor++) value = value * 16 + (((load<u8>(cursor) as i32) | 32) % 39) - 9;
  return value;
}

/** Adds a byte, a range of them or `\d` to a class. */
function readRange(step: i32, inBrackets: bool): void {
  const digits = load<u16>(cursor) == 0x645c;
  let byte = readByte();
  let last = byte;
  if (digits) {
    byte = 48;
    last = 57;
  } else if (inBrackets && load<u8>(cursor) == 45 && load<u8>(cursor, 1) != 93) {
    cursor++;
    last = readByte();
  }
  for (; byte <= last; byte++) store<u8>(step + (byte >> 3), (load<u8>(step + (byte >> 3)) as i32) | (1 << (byte & 7)));
}

function readStep(step: i32): void {
  const inBrackets = load<u8>(cursor) == 91;
  const negated = inBrackets && load<u8>(++cursor) == 94;
  if (negated) cursor++;
  do readRange(step, inBrackets);
  while (inBrackets && load<u8>(cursor) != 93);
  if (inBrackets) cursor++;
  store<u32>(step, part(step, 2) | (part(step, 3) & LETTERS), 8);
  if (negated) for (let index = 0; index < 8; index++) store<u32>(step + (index << 2), ~part(step, index));
  const repeats = load<u8>(cursor) == 42;
  if (repeats) cursor++;
  store<i32>(step, repeats ? REPEATS : ONCE, 32);
  let shared: u32 = repeats as u32;
  for (let index = 0; index < 8; index++) shared |= part(step, index) & part(step - STEP, index);
  if (kindOf(step - STEP) == REPEATS && shared == 0) store<i32>(step - STEP, REPEATS_FULLY, 32);
}

/** The trigger that is being entered, and how many of its steps come before the first that repeats. */
let steps = 0;
let fixed = 0;

function fixedStep(index: i32): i32 {
  return index >= 0 && index < fixed ? steps + index * STEP : ANY;
}

function addEntry(head: i32, anchor: i32): void {
  const entry = changetype<Entry>(nextEntry);
  nextEntry += 32;
  for (let index = 0; index < min(8, fixed); index++) {
    const step = fixedStep(index);
    const eitherCase = sizeOf(step) == 2 && part(step, 2) == part(step, 3) && part(step, 2) != 0;
    if (sizeOf(step) != 1 && !eitherCase) continue;
    let byte = 0;
    while (!has(step, byte)) byte++;
    entry.mask |= ((eitherCase ? 0xdf : 0xff) as u64) << (8 * index);
    entry.value |= (byte as u64) << (8 * index);
    if ((entry.known as i32) == index) entry.known++;
  }
  for (let step = steps; kindOf(step) != 0; step += STEP) if (popcnt(part(step, 1) & 0x03ff0000) % 10 != 0) entry.exact = true;
  entry.steps = steps + (entry.known as i32) * STEP;
  entry.back = anchor as u8;
  entry.next = load<i32>(head);
  store<Entry>(head, entry);
}

function anchorAtWord(anchor: i32): bool {
  const step = fixedStep(anchor);
  if (lettersIn(step) != sizeOf(step) || (anchor > 0 && lettersIn(fixedStep(anchor - 1)) > 0)) return false;
  let words = 1;
  for (let index = 0; index < 4; index++) words *= popcnt(folded(fixedStep(anchor + index)));
  if (words > MAX_WORDS) return false;
  for (let first = folded(step); first != 0; first &= first - 1)
    for (let second = folded(fixedStep(anchor + 1)); second != 0; second &= second - 1)
      for (let third = folded(fixedStep(anchor + 2)); third != 0; third &= third - 1) {
        const three = ctz(first) | (ctz(second) << 8) | (ctz(third) << 16);
        addEntry(headOfWord(three), anchor);
        for (let fourth = folded(fixedStep(anchor + 3)); fourth != 0; fourth &= fourth - 1)
          store<u8>(slotOfWord(three | (ctz(fourth) << 24)), 1, WORDS);
      }
  return true;
}

function anchorAtByte(anchor: i32): bool {
  const step = fixedStep(anchor);
  const endsCapitals = popcnt(part(step, 2) & LETTERS) == sizeOf(step) && lettersIn(fixedStep(anchor + 1)) == 0;
  if (!endsCapitals && !isRare(step)) return false;
  const stepBefore = fixedStep(anchor - 1);
  const stepAfter = fixedStep(anchor + 1);
  for (let byte = 0; byte < 256; byte++) {
    if (!has(step, byte)) continue;
    addEntry(BY_BYTE + (byte << 2), anchor);
    for (let other = 0; other < 256; other++) {
      const before = PAIRS + (other | (byte << 8));
      const after = PAIRS + (byte | (other << 8));
      store<u8>(before, load<u8>(before) | (has(stepBefore, other) as u8));
      store<u8>(after, load<u8>(after) | ((has(stepAfter, other) as u8) << 1));
    }
  }
  return true;
}

/** The anchor is the first word that is a fixed way from the start, or else the first rare byte or last capital. */
function addTrigger(): bool {
  steps = nextStep;
  for (; load<u8>(cursor) != 10; nextStep += STEP) readStep(nextStep);
  nextStep += STEP;
  cursor++;
  for (fixed = 0; kindOf(steps + fixed * STEP) == ONCE; ) fixed++;
  for (let anchor = 0; anchor < fixed; anchor++) if (anchorAtWord(anchor)) return true;
  for (let anchor = 0; anchor < fixed; anchor++) if (anchorAtByte(anchor)) return true;
  return false;
}

/** Compiles triggers, each ended by a line feed, in place of all others. Says whether the scan can find them all. */
export function setTriggers(start: i32, end: i32): bool {
  memory.fill(WORDS, 0, max(nextStep, STEPS) - WORDS);
  memory.fill(ANY, 255, 32);
  nextEntry = BY_BYTE + 0x400;
  nextStep = ANY + STEP;
  let findable = (end - start + 1) * STEP < TABLES_END - STEPS;
  for (cursor = start; findable && cursor < end; ) findable = addTrigger() && nextEntry + 32 * MAX_WORDS < STEPS;
  return findable;
}
