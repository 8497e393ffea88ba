export const LEVELS = ['trace', 'debug', 'info', 'warn', 'error', 'fatal'] as const;
export type Level = (typeof LEVELS)[number];

export const RANK: Readonly<Record<Level, number>> = { trace: 0, debug: 1, info: 2, warn: 3, error: 4, fatal: 5 };

/** A record with no level ranks below every level. */
export function rankOf(level: Level | undefined): number {
  // A look-up in `RANK` by a key that varies is several times as slow.
  for (let rank = RANK.fatal; rank >= 0; rank--) if (LEVELS[rank] === level) return rank;
  return -1;
}

export function worse(a: Level | undefined, b: Level | undefined): Level | undefined {
  return rankOf(b) > rankOf(a) ? b : a;
}
