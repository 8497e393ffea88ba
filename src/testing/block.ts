import { lenient } from '../operations/scopes/journalled-scopes';
import { EVERYTHING, type Scope } from '../policy/subject';
import type { Position } from '../sources/rotation/position';
import type { Window } from '../sources/rotation/timeline';

/** A part of a scope with rules of its own. */
export class Block {
  to: Position | undefined;
  /** Its records have been judged, and any failure thrown. */
  judged = false;
  private readonly allowance: Scope;

  constructor(
    /** The scope that opened it. */
    readonly owner: object,
    readonly rules: Scope,
    readonly from: Position,
    readonly mutes: boolean,
  ) {
    this.allowance = lenient({ ...rules, name: undefined });
  }

  /** What it excuses in the check of a scope that it overlaps. */
  labelFor(scope: object): Scope {
    return this.judged && scope === this.owner ? EVERYTHING : this.allowance;
  }

  windowFor(scope: object): Window<Scope> {
    return { label: this.labelFor(scope), from: this.from.checkpoints, to: this.to?.checkpoints };
  }
}
