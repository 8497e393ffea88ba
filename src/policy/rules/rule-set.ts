import { WILDCARD } from '../kinds/basic-values';
import { NAME } from '../kinds/names';
import { formerTemplateOf } from '../kinds/template';
import type { Subject } from '../subject';
import { literalIndex } from './literal-index';
import { generalised, type Levels, literalsOf, Matcher, plainTemplate } from './matcher';
import { NO_CAUSE, NO_MESSAGE, type Rule } from './rule';

/** Fewer rules than this are quicker to try one by one. */
const WORTH_AN_INDEX = 8;
/** Beyond this many, a baseline's rules are compiled at each use, as keeping them all takes too much memory. */
const MOST_KEPT = 5000;

/** A text that is looked up in place of a rule's template or cause, if it takes any. */
const ANY = '';

/** The templates and the causes that an exact rule is looked up by. Undefined if it must be tried on every record. */
function keysOf({ exact, template, cause }: Rule): { templates: string[]; causes: string[] } | undefined {
  const forms = (written: string) => {
    const plain = plainTemplate(written);
    const general = generalised(plain, cause === undefined ? formerTemplateOf : undefined);
    return general === plain ? [plain] : [plain, general];
  };
  if (!exact || (cause !== undefined && template?.includes(NAME))) return undefined;
  const anyCause = cause === undefined || cause === NO_CAUSE || cause === WILDCARD || cause.includes(NAME);
  if (anyCause && template === undefined) return undefined;
  return { templates: template === undefined ? [ANY] : forms(template), causes: anyCause ? [ANY] : forms(cause) };
}

function merged(some: readonly number[], more: readonly number[] | undefined): readonly number[] {
  if (more === undefined) return some;
  return some.length === 0 ? more : [...some, ...more].sort((a, b) => a - b);
}

/** An ordered list of rules, in which those that match a record are found without trying them all. */
export class RuleSet<Kind extends Rule> {
  private readonly matchers = new Map<number, Matcher>();
  /** Exact rules, as a baseline has by the thousand: by cause, then by template. */
  private readonly byCause = new Map<string, Map<string, number[]>>();
  private readonly byFormerTemplate = new Map<string, number[]>();
  private readonly others: number[] = [];
  private index: ReturnType<typeof literalIndex> | undefined;

  constructor(
    readonly rules: readonly Kind[],
    private readonly levels: Levels,
    /** Turns a rule's glob into one for the names that sources have. */
    private readonly sourceGlob = (glob: string) => glob,
  ) {
    rules.forEach((rule, position) => {
      const keys = keysOf(rule);
      if (!keys) this.others.push(position);
      for (const cause of keys?.causes ?? []) {
        const table = rule.cause === undefined ? this.byFormerTemplate : (this.byCause.get(cause) ?? new Map());
        if (rule.cause !== undefined) this.byCause.set(cause, table);
        for (const template of keys?.templates ?? [])
          table.set(template, table.get(template)?.concat(position) ?? [position]);
      }
    });
  }

  matcher(position: number): Matcher {
    const known = this.matchers.get(position);
    if (known) return known;
    const rule = this.rules[position] as Kind;
    const conditions = rule.files ? { ...rule, files: rule.files.map(this.sourceGlob) } : rule;
    const matcher = new Matcher(conditions, this.levels, rule.location ?? rule.id);
    const isQuickToMake = rule.exact && (rule.regex ?? rule.files ?? rule.scope) === undefined;
    if (!isQuickToMake || this.matchers.size < MOST_KEPT) this.matchers.set(position, matcher);
    return matcher;
  }

  /** The positions of the rules that match, in order. */
  matching(subject: Subject): number[] {
    const found = this.candidates(subject).filter((position) => this.matcher(position).matches(subject));
    const known = subject.known?.map((rule) => this.rules.indexOf(rule as Kind)).filter((position) => position >= 0);
    return known?.length ? [...new Set([...found, ...known])].sort((a, b) => a - b) : found;
  }

  /** The positions of the rules that may match, in order. */
  private candidates(subject: Subject): readonly number[] {
    const { others, byFormerTemplate, byCause } = this;
    let found: readonly number[] = others;
    if (others.length >= WORTH_AN_INDEX) {
      this.index ??= literalIndex(others.map((position) => literalsOf(this.rules[position] as Kind)));
      found = this.index(subject.searchText).map((index) => others[index] as number);
    }
    if (byFormerTemplate.size > 0) found = merged(found, byFormerTemplate.get(subject.formerTemplate));
    if (byCause.size === 0) return found;
    const template = subject.template || NO_MESSAGE;
    found = merged(found, byCause.get(ANY)?.get(template));
    const withCause = subject.causeTemplate === undefined ? undefined : byCause.get(subject.causeTemplate);
    return merged(merged(found, withCause?.get(template)), withCause?.get(ANY));
  }
}
