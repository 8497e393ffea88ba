const MAX_ENTRIES = 2000;
const LONGEST_KEY = 4000;

/** Remembers what a pure function gave for recent texts, as most errors repeat. Its memory is bounded. */
export function memoised<Result extends object | string | boolean>(
  compute: (text: string) => Result,
): (text: string) => Result {
  const known = new Map<string, Result>();
  let [calls, rest] = [0, 0];
  return (text) => {
    if (rest-- > 0 || text.length > LONGEST_KEY) return compute(text);
    calls++;
    let result = known.get(text);
    if (result === undefined) {
      if (known.size >= MAX_ENTRIES) {
        // Where little repeats, remembering only makes garbage.
        [calls, rest] = [0, calls < 2 * MAX_ENTRIES ? 100 * MAX_ENTRIES : 0];
        known.clear();
      }
      const key = interned(text);
      result = compute(key);
      known.set(key, result);
    }
    return result;
  };
}

const SHAPE_SLOTS = 8192;
const LONGEST_SHAPE = 500;
const ZERO = 48;
const DASH = 45;
/** With a digit and a letter, as secrets are told by those. */
const UUID =
  /(?<![\w%+.\\@-]|\d:)(?=[\d-]*[a-f])(?=[a-f-]*\d)[\da-f]{8}(?:-[\da-f]{4}){3}-[\da-f]{12}(?![\w+@(-]|[.:]\w)/y;
const UUID_LENGTH = 36;
const FIRST_DASH = 8;
/** No shape holds this digit after a space or a sign. */
const IN_UUID = ZERO + 1;

function isUuidAt(text: string, at: number): boolean {
  UUID.lastIndex = at;
  return text.charCodeAt(at + FIRST_DASH + 5) === DASH && UUID.test(text);
}

const isDigit = (code: number) => code >= ZERO && code <= ZERO + 9;
/** Digits after a letter or "%" are part of a word or an escape. */
const binds = (code: number) => ((code | 32) >= 97 && (code | 32) <= 122) || code === 37;

/**
 * As `memoised`, for texts that differ only in their UUIDs and the digits of their numbers, which is how most errors repeat.
 * `holdsForAnyDigits` is asked once for a shape, when it is met again. If it does not hold, `otherwise` does the work.
 */
export function memoisedByShape(
  compute: (text: string) => string,
  holdsForAnyDigits: (text: string, result: string) => boolean,
  otherwise = compute,
): (text: string) => string {
  const hashes = new Int32Array(SHAPE_SLOTS);
  const entries: ({ shape: Uint16Array; result: string | undefined } | undefined)[] = new Array(SHAPE_SLOTS);
  const shape = new Uint16Array(LONGEST_SHAPE);
  const fits = (known: Uint16Array, length: number) => {
    for (let at = 0; at < length; at++) if (known[at] !== shape[at]) return false;
    return known.length === length;
  };
  return (text) => {
    const { length } = text;
    if (length > LONGEST_SHAPE) return compute(text);
    for (let at = 0, bound = false; at < length; at++) {
      let code = text.charCodeAt(at);
      if (code === DASH && at >= FIRST_DASH && isUuidAt(text, at - FIRST_DASH)) {
        shape.fill(IN_UUID, at - FIRST_DASH, at - FIRST_DASH + UUID_LENGTH);
        at += UUID_LENGTH - FIRST_DASH - 1;
        continue;
      }
      if (!isDigit(code)) bound = binds(code);
      else if (!bound) code = ZERO;
      shape[at] = code;
    }
    let hash = length;
    for (let at = 0; at < length; at++) hash = (Math.imul(hash, 31) + (shape[at] as number)) | 0;
    const slot = (Math.imul(hash, 0x2c1b3c6d) >>> 16) % SHAPE_SLOTS;
    const entry = entries[slot];
    if (entry && fits(entry.shape, length)) return entry.result ?? otherwise(text);
    const result = compute(text);
    // What is met only once is not worth keeping.
    if (hashes[slot] === hash)
      entries[slot] = {
        shape: shape.slice(0, length),
        result: holdsForAnyDigits(text, result) ? interned(result) : undefined,
      };
    hashes[slot] = hash;
    return result;
  };
}

/** A slice keeps alive the whole chunk that it was cut from. Slicing a concatenation makes V8 copy it first. */
export function detached<Text extends string | undefined>(text: Text): Text {
  // A text that is longer than a chunk is no slice of one.
  return (text === undefined || text.length > 2 ** 21 ? text : ` ${text}`.slice(1)) as Text;
}

/** As `detached`, but slower, for a text that is kept to be compared: V8 holds one flat copy of each property name. */
export function interned<Text extends string | undefined>(text: Text): Text {
  if (text === undefined) return text;
  const names = Object.create(null);
  names[text] = true;
  return Object.keys(names)[0] as Text;
}
