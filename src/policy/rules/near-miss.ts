import type { Subject } from '../subject';
import { type AllowRule, type Conditions, nameOf } from './rule';
import type { RuleSet } from './rule-set';

/** The share of a rule's words that a record must have for the rule to be named. */
const CLOSE_ENOUGH = 0.6;
/** Comparisons for one check. The first kinds of finding get notes; thousands of them would not be read. */
const BUDGET = 300_000;
const TEXT_CONDITIONS: readonly string[] = ['contains', 'regex', 'template'];

function wordsOf(text: string): Set<string> {
  return new Set(
    text
      .slice(0, 2000)
      .toLowerCase()
      .replace(/\\[a-z]/g, ' ')
      .match(/\p{L}{2,}/gu),
  );
}

function actual(key: keyof Conditions, { record, scopeName, causeTemplate }: Subject): string {
  const values: Partial<Record<keyof Conditions, string | undefined>> = {
    level: record.level,
    logger: record.logger,
    exception: record.exception,
    cause: causeTemplate,
    files: record.origin.source.name,
    scope: scopeName,
  };
  return values[key] ?? 'none';
}

/** Finds the rule that was probably meant for a record: one whose words it shares, or that fails on a detail. */
export class NearMisses {
  private words: Set<string>[] | undefined;
  private budget = BUDGET;

  constructor(private readonly allow: RuleSet<AllowRule>) {}

  note(subject: Subject): string | undefined {
    const { rules } = this.allow;
    this.budget -= rules.length;
    if (rules.length === 0 || this.budget < 0) return undefined;
    this.words ??= rules.map((rule) => wordsOf(rule.template ?? rule.contains ?? rule.regex ?? ''));
    const inMessage = wordsOf(subject.record.message);
    // Text may also be looked for in what was thrown: the lines below the header that are not frames.
    const thrown = subject.record.text
      .slice(0, 2000)
      .split('\n')
      .filter((line, index) => index > 0 && /^\S/.test(line));
    const inRecord = new Set([...inMessage, ...wordsOf(thrown.join(' '))]);
    let best = -1;
    let bestScore = 0;
    this.words.forEach((words, position) => {
      const isTemplate = rules[position]?.template !== undefined;
      const own = isTemplate ? inMessage : inRecord;
      let shared = 0;
      for (const word of words) if (own.has(word)) shared++;
      // A template is the whole message, so words that it lacks count against it too.
      const size = isTemplate ? (words.size + own.size) / 2 : words.size;
      if (
        shared < Math.min(2, words.size) ||
        shared === 0 ||
        shared / size < CLOSE_ENOUGH ||
        shared / size <= bestScore
      )
        return;
      best = position;
      bestScore = shared / size;
    });
    const rule = rules[best];
    const misses = rule ? this.allow.matcher(best).misses(subject) : [];
    const [first] = misses;
    if (!rule || first === undefined) return undefined;
    const text = misses.find((key) => TEXT_CONDITIONS.includes(key));
    if (text && rule.cause === undefined && rule.template === subject.template)
      return `Rule ${nameOf(rule)} almost matches: an exact rule with this template needs a cause. Add cause: "<*>" for any.`;
    if (text) return `Rule ${nameOf(rule)} almost matches: its ${text} is "${rule[text]}".`;
    if (first === 'cause')
      return `Rule ${nameOf(rule)} almost matches: its cause is "${rule.cause}", and this record's is "${actual(first, subject)}".`;
    const wanted = [rule[first] ?? 'none'].flat();
    const shown = wanted.length > 3 ? `${wanted[0]} or ${wanted.length - 1} more` : wanted.join(',');
    return `Rule ${nameOf(rule)} almost matches: it has ${first} ${shown}, and this record has ${actual(first, subject)}.`;
  }
}
