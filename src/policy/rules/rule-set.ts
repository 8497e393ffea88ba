import { WILDCARD } from '../kinds/basic-values';
import { NAME } from '../kinds/names';
import { formerTemplateOf } from '../kinds/template';
import type { Subject } from '../subject';
import { literalIndex } from './literal-index';
import { generalised, Matcher, plainTemplate } from './matcher';
import { NO_CAUSE, NO_MESSAGE, type Rule } from './rule';

/** Fewer rules than this are quicker to try one by one. */
const WORTH_AN_INDEX = 8;

/** What an exact rule is looked up by: its template, with its cause if it names one. */
function keysOf({ exact, template, cause }: Rule): string[] {
  const forms = (written: string) => {
    const plain = plainTemplate(written);
    return [...new Set([plain, generalised(plain, cause === undefined ? formerTemplateOf : undefined)])];
  };
  if (!exact || (cause !== undefined && template?.includes(NAME))) return [];
  const templates = template === undefined ? [] : forms(template);
  if (cause === undefined || cause === NO_CAUSE || cause === WILDCARD || cause.includes(NAME)) return templates;
  return forms(cause).flatMap((own) => (template === undefined ? [''] : templates).map((start) => `${start}\0${own}`));
}

function merged(some: readonly number[], more: readonly number[] | undefined): readonly number[] {
  if (more === undefined) return some;
  return some.length === 0 ? more : [...some, ...more].sort((a, b) => a - b);
}

/** An ordered list of rules, in which those that match a record are found without trying them all. */
export class RuleSet<Kind extends Rule> {
  private readonly matchers: (Matcher | undefined)[] = [];
  /** Exact rules, as a baseline has by the thousand. */
  private readonly byKind = new Map<string, number[]>();
  private readonly byFormerTemplate = new Map<string, number[]>();
  private readonly others: number[] = [];
  private index: ReturnType<typeof literalIndex> | undefined;

  constructor(
    readonly rules: readonly Kind[],
    private readonly levels: 'and-below' | 'exactly',
    /** Turns a rule's glob into one for the names that sources have. */
    private readonly sourceGlob = (glob: string) => glob,
  ) {
    rules.forEach((rule, position) => {
      const keys = keysOf(rule);
      const table = rule.cause === undefined ? this.byFormerTemplate : this.byKind;
      if (keys.length === 0) this.others.push(position);
      for (const key of keys) table.set(key, [...(table.get(key) ?? []), position]);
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
  private candidates(subject: Subject): readonly number[] {
    const { others, byFormerTemplate, byKind } = this;
    let found: readonly number[] = others;
    if (others.length >= WORTH_AN_INDEX) {
      this.index ??= literalIndex(others.map((position) => this.matcher(position).literals));
      found = this.index(subject.searchText).map((index) => others[index] as number);
    }
    if (byFormerTemplate.size > 0) found = merged(found, byFormerTemplate.get(subject.formerTemplate));
    if (byKind.size === 0) return found;
    const template = subject.template || NO_MESSAGE;
    const cause = subject.causeTemplate;
    found = merged(found, byKind.get(template));
    return cause === undefined
      ? found
      : merged(merged(found, byKind.get(`${template}\0${cause}`)), byKind.get(`\0${cause}`));
  }
}
