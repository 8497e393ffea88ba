/** Steps of search for one scope. Real lists are short and need a handful. */
const BUDGET = 20_000;

export interface Candidate {
  /** Order counts only among candidates of one source. */
  readonly source: string;
  /** For each expected item, whether the candidate matches it. */
  readonly fits: readonly boolean[];
  /** Nothing else would excuse it, so it is the better one to take. */
  readonly needy: boolean;
}

/**
 * Pairs expected items with candidates, which are in the order of writing, so that as many items as possible are met
 * and no two are out of order within a source. Gives each item's candidate, or undefined.
 */
export function pairUp(items: number, candidates: readonly Candidate[]): (number | undefined)[] {
  let best: (number | undefined)[] = [];
  let bestScore = -1;
  let budget = BUDGET;
  const met = items + 1;
  const perfect = items * met + Math.min(items, candidates.filter(({ needy }) => needy).length);
  const chosen: (number | undefined)[] = [];
  const latest = new Map<string, number>();

  const search = (item: number, score: number): void => {
    if (item === items) {
      if (score > bestScore) [best, bestScore] = [[...chosen], score];
      return;
    }
    const hopeless = () =>
      bestScore >= perfect || score + (items - item) * (met + 1) <= bestScore || (budget < 0 && bestScore >= 0);
    const tried = new Set<string>();
    for (const [position, { source, fits, needy }] of candidates.entries()) {
      const before = latest.get(source) ?? -1;
      // In one source, the earliest of equal candidates leaves the most room for the items after it.
      if (!fits[item] || position <= before || tried.has(`${needy}${source}`)) continue;
      if (hopeless()) return;
      tried.add(`${needy}${source}`);
      budget--;
      chosen[item] = position;
      latest.set(source, position);
      search(item + 1, score + met + Number(needy));
      latest.set(source, before);
    }
    chosen[item] = undefined;
    if (!hopeless()) search(item + 1, score);
  };
  search(0, 0);
  return best;
}
