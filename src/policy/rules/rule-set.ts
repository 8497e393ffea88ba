import { generalised, normalSpacing } from '../kinds/template';
import type { Subject } from '../subject';
import { literalIndex } from './literal-index';
import { Matcher } from './matcher';
import type { Rule } from './rule';

/** Fewer rules than this are quicker to try one by one. */
const WORTH_AN_INDEX = 8;

/** An ordered list of rules, in which those that match a record are found without trying them all. */
export class RuleSet<Kind extends Rule> {
  private readonly matchers: (Matcher | undefined)[] = [];
  /** Rules for exactly one template, as a baseline has by the thousand. */
  private readonly byTemplate = new Map<string, number[]>();
  private readonly others: number[] = [];
  private index: ReturnType<typeof literalIndex> | undefined;

  constructor(
    readonly rules: readonly Kind[],
    private readonly levels: 'and-below' | 'exactly',
    /** Turns a rule's glob into one for the names that sources have. */
    private readonly sourceGlob = (glob: string) => glob,
  ) {
    rules.forEach(({ exact, template }, position) => {
      if (!exact || template === undefined) {
        this.others.push(position);
        return;
      }
      const written = normalSpacing(template);
      for (const key of new Set([written, generalised(written)]))
        this.byTemplate.set(key, [...(this.byTemplate.get(key) ?? []), position]);
    });
  }

  matcher(position: number): Matcher {
    const rule = this.rules[position] as Kind;
    this.matchers[position] ??= new Matcher(
      { ...rule, files: rule.files?.map(this.sourceGlob) },
      this.levels,
      rule.location ?? rule.id,
    );
    return this.matchers[position];
  }

  /** The positions of the rules that match, in order. */
  matching(subject: Subject): number[] {
    const found = this.candidates(subject).filter((position) => this.matcher(position).matches(subject));
    const known = subject.known?.map((rule) => this.rules.indexOf(rule as Kind)).filter((position) => position >= 0);
    return known?.length ? [...new Set([...found, ...known])].sort((a, b) => a - b) : found;
  }

  /** The positions of the rules that may match, in order. */
  candidates(subject: Subject): readonly number[] {
    const { others } = this;
    let found: readonly number[] = others;
    if (others.length >= WORTH_AN_INDEX) {
      this.index ??= literalIndex(others.map((position) => this.matcher(position).literals));
      found = this.index(subject.searchText).map((index) => others[index] as number);
    }
    const exact = this.byTemplate.size > 0 ? this.byTemplate.get(subject.template) : undefined;
    return exact ? [...found, ...exact].sort((a, b) => a - b) : found;
  }
}
