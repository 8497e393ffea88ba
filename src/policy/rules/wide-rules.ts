import { detached } from '../../records/memo';
import type { Notice } from '../../trouble';
import { codesIn } from '../kinds/codes';
import type { Subject } from '../subject';
import { type AllowRule, nameOf } from './rule';

const SHOWN_RULES = 3;
/** A rule's first hits are all looked at, and after them one in `STRIDE`: a cause costs more than the match did. */
const FIRST_HITS = 2000;
const STRIDE = 17;

/** Finds the rules that name a message but no cause, and excuse more than one. */
export class WideRules {
  private readonly firstCauses = new Map<AllowRule, string>();
  private readonly wide = new Map<AllowRule, [string, string]>();

  /** `hit` counts the rule's hits from 1. */
  add(rule: AllowRule, subject: Subject, hit: number): void {
    if (rule.template === undefined || rule.cause !== undefined || (hit > FIRST_HITS && hit % STRIDE !== 0)) return;
    if (this.wide.has(rule)) return;
    const cause = [subject.furtherCause ?? [], codesIn(subject.template)].flat().join(', ');
    const first = this.firstCauses.get(rule);
    if (first === undefined) this.firstCauses.set(rule, detached(cause));
    else if (first !== cause) this.wide.set(rule, [first, detached(cause)]);
  }

  /** `whole` says that whole files were read, which `baseline` does only for those that it is given. */
  notices(whole: boolean): Notice[] {
    const rules = [...this.wide.keys()];
    if (rules.length === 0) return [];
    const quoted = (cause: string) => (cause === '' ? 'none' : `"${cause.slice(0, 80)}"`);
    const shown = [...this.wide]
      .slice(0, SHOWN_RULES)
      .map(([rule, causes]) => `${nameOf(rule)} (${causes.map(quoted).join(' and ')})`);
    const more = rules.length > SHOWN_RULES ? ` and ${rules.length - SHOWN_RULES} more` : '';
    const isGenerated = ({ from, exact }: AllowRule) => from === 'baseline' && exact;
    const mends = [
      rules.some(isGenerated) &&
        `"logcheck baseline --narrow"${whole ? ' with the same logs as its arguments' : ''} ties the rules of the baseline to the causes seen now.`,
      !rules.every(isGenerated) && 'Give a rule of your own a "cause", or cause: "<*>" if any will do.',
    ];
    const start = rules.length === 1 ? 'A rule excuses' : 'Some rules excuse';
    const message = `${start} several causes, and would excuse a new one: ${shown.join(', ')}${more}. ${mends.filter(Boolean).join(' ')}`;
    return [{ code: 'several-causes', message }];
  }
}
