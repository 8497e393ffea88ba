import { context } from '../context';

export type Method = (...args: unknown[]) => unknown;

/** Runs `emit` without capturing what it writes. */
export function passOn<Result>(emit: () => Result): Result {
  const shared = context();
  const { passing } = shared;
  shared.passing = true;
  try {
    return emit();
  } finally {
    shared.passing = passing;
  }
}

/** Scopes share one patch of a method, and the last to call the function that this returns removes it. */
export function patch(target: object, name: string, wrap: (original: Method) => Method): () => void {
  const shared = context();
  const methods = shared.patches.get(target) ?? new Map();
  shared.patches.set(target, methods);
  if (!methods.has(name)) {
    const holder = target as Record<string, Method>;
    const [original, wasOwn] = [holder[name] as Method, Object.hasOwn(target, name)];
    const wrapped = wrap(original);
    let active = true;
    const patched: Method = function (this: unknown, ...args) {
      return (active && !shared.passing ? wrapped : original).apply(this ?? target, args);
    };
    // `util.promisify` finds a function's form of result by a symbol.
    for (const key of Object.getOwnPropertySymbols(original)) Reflect.set(patched, key, Reflect.get(original, key));
    holder[name] = patched;
    const undo = () => {
      active = false;
      methods.delete(name);
      // A spy that was put over the patch is its owner's to remove.
      if (holder[name] !== patched) return;
      if (wasOwn) holder[name] = original;
      else delete holder[name];
    };
    methods.set(name, { users: 0, undo });
  }
  const method = methods.get(name);
  method.users++;
  return () => --method.users === 0 && method.undo();
}

export function releasing(patches: (() => void)[]): () => void {
  return () => {
    for (const release of patches.splice(0)) release();
  };
}
