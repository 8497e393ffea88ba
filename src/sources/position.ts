import { type Checkpoint, checkpointOf } from './checkpoint';
import type { Survey } from './survey';

/** The state of the logs at some time. */
export interface Position {
  readonly checkpoints: readonly Checkpoint[];
  /** Milliseconds since 1970. */
  readonly takenAt: number;
}

/** Before anything was logged. */
export const BEGINNING: Position = { checkpoints: [], takenAt: 0 };

export function positionOf(survey: Survey): Position {
  return { checkpoints: survey.files.map((file) => checkpointOf(file)), takenAt: survey.takenAt };
}
