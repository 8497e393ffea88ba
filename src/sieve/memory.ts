// The kernel's memory and flags. Both TypeScript and AssemblyScript compile this file.

/** The most that is read at once. Each buffer has room after it, as the kernel reads 64 bytes at a time. */
export const BLOCK = 0x100000;
/** The most of one block that is scanned again with the next. */
export const LONGEST_REST = 0x40000;
/** Files are read into this buffer, which has room for a rest before it. */
export const INPUT = 0x41000;
/** Bytes from elsewhere are copied here, and so are bytes without their colours. */
export const COPY = 0x142000;
/** A bit for each byte of the block at which a literal starts. */
export const MARKS = 0x283000;
/** Zeros. */
export const NO_MARKS = 0x2ac000;
/** The places in a batch of bytes where a trigger may start. */
export const HITS = 0x2ad000;
/** The tables that triggers are compiled into. */
export const WORDS = 0x2b0000;
export const PAIRS = 0x2f0000;
/** Windows of 16 bytes in which no trigger was found. */
export const MISSES = 0x300000;
export const ENTRIES = 0x304000;
export const STEPS = 0x324000;
export const TABLES_END = 0x3bf000;
export const LITERAL = 0x3bf000;
export const LONGEST_LITERAL = 32;
export const CONSTANTS = 0x3bf100;
/** Verdicts by the hash of their line, four to a bucket. */
export const VERDICTS = 0x3c0000;
export const BUCKETS = 0x8000;
/** A candidate is these words. The hash of the line and that of its head take two each. */
export const CANDIDATES = 0x4c0000;
export const START = 0;
export const LINE_FEED = 1;
export const NUMBER = 2;
export const VERDICT = 3;
/** Its head is the line up to the end of its first trigger. */
export const HEAD_END = 4;
export const HAS_MORE_TRIGGERS = 5;
export const HASH = 6;
export const CANDIDATE_WORDS = 10;
export const MAX_CANDIDATES = 0x10000;
export const PAGES = 118;

/** A verdict has this many bits. */
export const VERDICT_BITS = 20;
/** In a candidate's verdict: there is none yet for lines like it. */
export const UNKNOWN = 1 << VERDICT_BITS;
/** In a candidate's verdict: it holds a literal. */
export const MARKED = 2 << VERDICT_BITS;

/** Modes of a scan. */
export const EVERY_LINE = 1;
export const EXACT_DIGITS = 2;
export const MARK_ALL = 4;
