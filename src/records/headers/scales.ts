import type { Level } from '../level';

/** A numeric scale: the lowest number of each level, worst first, and the range outside which a number is no level. */
export interface Scale {
  readonly min: number;
  readonly max: number;
  readonly steps: readonly (readonly [number, Level])[];
}

function scale(min: number, max: number, starts: Partial<Record<Level, number>>): Scale {
  const steps = Object.entries(starts).map(([level, start]) => [start, level as Level] as const);
  return { min, max, steps: steps.sort((a, b) => b[0] - a[0]) };
}

export const SCALES = {
  pino: scale(10, 60, { trace: 10, debug: 20, info: 30, warn: 40, error: 50, fatal: 60 }),
  python: scale(1, 50, { trace: 1, debug: 10, info: 20, warn: 30, error: 40, fatal: 50 }),
  monolog: scale(100, 600, { debug: 100, info: 200, warn: 300, error: 400, fatal: 500 }),
  google: scale(100, 800, { debug: 100, info: 200, warn: 400, error: 500, fatal: 600 }),
  openTelemetry: scale(1, 24, { trace: 1, debug: 5, info: 9, warn: 13, error: 17, fatal: 21 }),
  syslog: scale(0, 7, { fatal: 0, error: 3, warn: 4, info: 5, debug: 7 }),
  lager: scale(0, 3, { debug: 0, info: 1, error: 2, fatal: 3 }),
  nextcloud: scale(0, 4, { debug: 0, info: 1, warn: 2, error: 3, fatal: 4 }),
};

export function onScales(value: number, scales: readonly Scale[]): Level | undefined {
  const fitting = scales.find(({ min, max }) => value >= min && value <= max);
  return fitting?.steps.find(([start]) => value >= start)?.[1];
}
