// The kernel's memory, shared by the AssemblyScript that uses it and the TypeScript that fills it.

/** Six 32-bit results of the last scan. */
export const RESULTS = 1024;
export const RESULT_SKIPPED = 0;
export const RESULT_LAST_START = 1;
export const RESULT_SLOW_END = 2;
export const RESULT_WARNINGS = 3;
export const RESULT_LAST_IS_WARNING = 4;
export const RESULT_FORMATS = 5;

/** Places to come back to while matching: a node and a position each. */
export const STACK = 2048;
export const MAX_DEPTH = 128;

/** For the first three letters of each level name, five bits each: a bit for each length. */
export const NAME_TABLE = 4096;
export const NAME_TABLE_BYTES = 65536;
export const LONGEST_NAME_BIT = 15;

/** A tree of header shapes. The first node is its root. */
export const NODES = NAME_TABLE + NAME_TABLE_BYTES;
export const MAX_NODES = 2048;
export const NODE_BYTES = 64;
/** A byte matches when it is between `low` and `low + span`. Both have 16 lanes. */
export const NODE_LOW = 0;
export const NODE_SPAN = 16;
export const NODE_OP = 32;
export const NODE_LENGTH = 36;
export const NODE_CHILD = 40;
export const NODE_SIBLING = 44;
export const NODE_RANK = 48;
export const NODE_FORMAT = 52;

export const OP_BYTES = 0;
export const OP_ACCEPT = 1;
export const OP_NAME = 2;
export const OP_WORD = 3;
export const OP_QUALIFIED = 4;
export const OP_DIGITS = 5;
export const OP_SPACES = 6;
export const OP_STRING = 7;
export const OP_WORD_AHEAD = 8;
export const OP_NO_LEVEL_KEY = 9;

export const RANK_WARN = 3;

/** The log's bytes. Loads of 64 bytes may run past their end, into the slack. */
export const DATA = NODES + MAX_NODES * NODE_BYTES;
export const DATA_BYTES = 262144;
export const MEMORY_BYTES = DATA + DATA_BYTES + 256;
