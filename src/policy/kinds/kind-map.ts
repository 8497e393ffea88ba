import { interned } from '../../records/memo';
import type { Kind } from './kind';

type Branch<Value> = Map<string | undefined, Value>;

function branchOf<Value>(parent: Branch<Branch<Value>>, key: string | undefined): Branch<Value> {
  let branch = parent.get(key);
  if (!branch) {
    branch = new Map();
    parent.set(interned(key), branch);
  }
  return branch;
}

/** A map from kinds. Their parts are remembered strings, which are far quicker to look up than one joined from them. */
export class KindMap<Value> {
  /** In the order in which they were added. */
  readonly values: Value[] = [];
  /** The parts that vary least come first, so that there are few branches. */
  private readonly root: Branch<Branch<Branch<Branch<Branch<Value>>>>> = new Map();

  get({ level, exception, logger, cause, template }: Kind): Value | undefined {
    return this.root.get(level)?.get(exception)?.get(logger)?.get(cause)?.get(template);
  }

  /** For a kind that it does not hold yet. */
  add({ level, exception, logger, cause, template }: Kind, value: Value): Value {
    branchOf(branchOf(branchOf(branchOf(this.root, level), exception), logger), cause).set(interned(template), value);
    this.values.push(value);
    return value;
  }
}
