import { lenient } from '../operations/scopes/scope-replay';
import type { Conditions } from '../policy/rules/rule';
import { EVERYTHING, type Scope } from '../policy/subject';
import type { Position } from '../sources/rotation/position';
import type { Window } from '../sources/rotation/timeline';
import { isWithin, type Receiver } from './context';

/** A part of a scope with rules of its own. */
export class Block {
  to: Position | undefined;
  /** Its records have been judged, and any failure thrown. */
  judged = false;
  /** Other tests may run while it is open. */
  isAsync = false;
  onEnd: (() => void) | undefined;
  /** If it allows everything: the lines that its own scope was seen to write to files. */
  readonly written: Conditions[] = [];
  private readonly allowance: Scope;

  constructor(
    /** The scope that opened it. */
    readonly owner: Receiver,
    readonly rules: Scope,
    readonly from: Position,
    readonly mutes = false,
    /** Names it in the journal. */
    readonly id?: string,
  ) {
    this.allowance = lenient({ ...rules, name: undefined });
  }

  /** What it excuses in the check of a scope that it overlaps. */
  labelFor(scope: Receiver): Scope {
    if (this.judged && scope === this.owner) return EVERYTHING;
    // A file does not say who wrote to it, and the other test must not go free.
    const isForeign = !isWithin(scope, this.owner) && !isWithin(this.owner, scope);
    return this.rules === EVERYTHING && this.isAsync && isForeign ? { allow: this.written } : this.allowance;
  }

  windowFor(scope: Receiver): Window<Scope> {
    return { label: this.labelFor(scope), from: this.from.checkpoints, to: this.to?.checkpoints };
  }
}
