// The kernel's memory, shared by the AssemblyScript that uses it and the TypeScript that fills it.

/** The 32-bit results of the last scan. */
export const RESULTS = 1024;
export const RESULT_SKIPPED = 0;
export const RESULT_LAST_START = 1;
export const RESULT_SLOW_END = 2;
export const RESULT_WARNINGS = 3;
export const RESULT_LAST_IS_WARNING = 4;
export const RESULT_FORMATS = 5;
/** Where the next line is a whole record at or above the ceiling, its format and its rank. The format is 0 otherwise. */
export const RESULT_PROVEN_FORMAT = 6;
export const RESULT_PROVEN_RANK = 7;

/** Places to come back to while matching: a node and a position each. */
export const STACK = 2048;
export const MAX_DEPTH = 128;

/** Each byte, 16 times over. */
export const SPLATS = 4096;

/** For the first three letters of each level name, five bits each: a bit for each length. */
export const NAME_TABLE = 8192;
export const NAME_TABLE_BYTES = 65536;
export const LONGEST_NAME_BIT = 15;

/** A tree of header shapes. The first node is its root. */
export const NODES = NAME_TABLE + NAME_TABLE_BYTES;
export const MAX_NODES = 2048;
export const NODE_BYTES = 96;
export const LANES = 32;
/** A byte matches when it is between `low` and `low + span` of its lane. */
export const NODE_LOW = 0;
export const NODE_SPAN = 32;
export const NODE_OP = 64;
export const NODE_LENGTH = 68;
export const NODE_CHILD = 72;
export const NODE_SIBLING = 76;
/** The sibling again, where both it and this node match bytes. */
export const NODE_TWIN = 80;
/** The last node of a shape has a format, and a rank. */
export const NODE_FORMAT = 84;
export const NODE_RANK = 88;

export const OP_BYTES = 0;
export const OP_NAME = 1;
export const OP_WORD = 2;
export const OP_QUALIFIED = 3;
export const OP_DIGITS = 4;
export const OP_SPACES = 5;
export const OP_STRING = 6;
export const OP_WORD_AHEAD = 7;
export const OP_NO_LEVEL_KEY = 8;

export const RANK_WARN = 3;

/** The log's bytes. Loads of 64 bytes may run past their end, into the slack. */
export const DATA = NODES + MAX_NODES * NODE_BYTES;
export const DATA_BYTES = 1048576;

/** The places of the bytes in the data that need a look, 32 bits each. */
export const MARKS = DATA + DATA_BYTES + 256;
/** The size of the memory, in pages of 64 KiB. */
export const PAGES = ((MARKS + 4 * (DATA_BYTES + 256)) >> 16) + 1;
