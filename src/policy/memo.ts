const MAX_ENTRIES = 2000;
const LONGEST_KEY = 4000;

/** Remembers what a pure function gave for recent texts, as most errors repeat. Its memory is bounded. */
export function memoised<Result extends object | string>(compute: (text: string) => Result): (text: string) => Result {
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
      const key = detached(text);
      result = compute(key);
      known.set(key, result);
    }
    return result;
  };
}

/** A slice keeps alive the whole chunk that it was cut from. Slicing a concatenation makes V8 copy it first. */
export function detached<Text extends string | undefined>(text: Text): Text {
  return (text === undefined ? text : ` ${text}`.slice(1)) as Text;
}
