import { existsSync, mkdirSync, rmSync, statSync } from 'node:fs';
import { setTimeout as sleep } from 'node:timers/promises';
import { type WrittenRule, writtenForm } from '../policy/baseline/revision';
import type { AllowRule } from '../policy/rules/rule';
import { ruleYaml } from '../report/rule-yaml';
import { writeAtomically } from '../state/atomic-write';
import { codeOf, reasonOf, Trouble } from '../trouble';
import { type Layout, layoutOf } from './baseline-text';
import { SettingsDocument } from './document';
import { loadBaseline } from './rules';
import { MAX_DOCUMENT_BYTES, readSettingsText } from './settings-text';

const EMPTY = `# Findings that were there when logcheck was adopted, as ordinary allow rules.
# "logcheck baseline" adds new ones and keeps your edits; "--prune" drops those that no longer occur.
# With "exact: true", <*> stands only for numbers, ids and the like, and <name> for one word.

allow: []
`;
/** An update takes a few seconds at most, so a lock that is older was left by a process that died. */
const STALE_LOCK_MS = 30_000;
const QUOTED = /"(?:[^"\\\n]|\\.)*"|'[^'\n]*'/g;

interface Entry {
  lead: string;
  text: string;
  rule: WrittenRule;
}

function sortKey({ template, contains, regex, logger, exception, level, cause }: WrittenRule): string {
  return [template, contains, regex, logger, exception, level, cause].filter(Boolean).join('\0');
}

/** The same for two rules that say the same, in whatever order. */
function signatureOf(rule: WrittenRule): string {
  return JSON.stringify(rule, Object.keys(rule).sort());
}

/** A name for each rule that holds when others are added or removed. */
function identities(rules: readonly AllowRule[]): string[] {
  const seen = new Map<string, number>();
  return rules.map((rule) => {
    const signature = signatureOf(writtenForm(rule));
    seen.set(signature, (seen.get(signature) ?? 0) + 1);
    return `${seen.get(signature)}${signature}`;
  });
}

/** Gives each rule of `now` the value that the same rule has among `before`. */
function carriedOver<Value>(values: readonly Value[], before: readonly AllowRule[], now: readonly AllowRule[]) {
  const byIdentity = new Map(identities(before).map((identity, position) => [identity, values[position]]));
  return identities(now).map((identity) => byIdentity.get(identity));
}

function entryOf(rule: WrittenRule, lead = ''): Entry {
  return { lead, text: `${ruleYaml(rule).join('\n')}\n`, rule };
}

/** The comments in and above an entry, to stand above whatever replaces it. */
function commentsOf({ lead, text }: Entry): string {
  const inner = text.replace(QUOTED, '').match(/(?<= )#.*/g) ?? [];
  return lead + inner.map((comment) => `  ${comment}\n`).join('');
}

/** Others may refer to it. */
function holdsAnchor({ text }: Entry): boolean {
  return /[\s[{,]&[^\s&]/.test(text.replace(QUOTED, ''));
}

/** The baseline, edited in place so that people's rules, order and comments stay. */
export class BaselineFile {
  private readonly layout: Omit<Layout, 'items'>;
  private readonly lineEnd: string;
  /** As they were read. */
  private readonly rules: readonly AllowRule[];
  private entries: Entry[];
  private changed = false;

  private constructor(
    private readonly path: string,
    private readonly name: string,
  ) {
    const text = existsSync(path) ? readSettingsText(path, name) : EMPTY;
    const rules = loadBaseline(path, name, text);
    const layout =
      layoutOf(text.replace(/\r\n?/g, '\n')) ?? layoutOf(new SettingsDocument(path, name).asBlockList('allow'));
    if (layout?.items.length !== rules.length)
      throw new Trouble(
        'baseline',
        `${name} cannot be edited in place. Write "allow:" as a plain list, and run this again.`,
      );
    this.rules = rules;
    this.layout = layout;
    this.lineEnd = text.includes('\r\n') ? '\r\n' : '\n';
    this.entries = layout.items.map(({ lead, text }, position) => ({
      lead,
      text,
      rule: writtenForm(rules[position] as AllowRule),
    }));
  }

  /** Reads, edits and saves the file while no other `baseline` does, so that parallel ones lose no rule. */
  static async update<Result>(path: string, name: string, edit: (file: BaselineFile) => Result): Promise<Result> {
    const lock = `${path}.lock`;
    while (!BaselineFile.writing(name, () => takeLock(lock))) await sleep(20 + 30 * Math.random());
    try {
      const file = new BaselineFile(path, name);
      const result = edit(file);
      if (file.changed || file.size === 0) file.save();
      return result;
    } finally {
      rmSync(lock, { recursive: true, force: true });
    }
  }

  private static writing<Result>(name: string, work: () => Result): Result {
    try {
      return work();
    } catch (error) {
      throw new Trouble('baseline', `${name} cannot be written: ${reasonOf(error)}. Mend that, and run this again.`);
    }
  }

  get size(): number {
    return this.entries.length;
  }

  /** `loaded` are the rules that the file had when the check began. Gives the replacements that were made. */
  replace(loaded: readonly AllowRule[], replacement: (rule: AllowRule) => WrittenRule[] | undefined): WrittenRule[][] {
    const wanted = loaded.map(replacement);
    if (wanted.every((rules) => rules === undefined)) return [];
    const isUnchanged = this.rules.length === loaded.length && this.rules.every((rule, at) => rule === loaded[at]);
    const own = isUnchanged ? wanted : carriedOver(wanted, loaded, this.rules);
    const made: WrittenRule[][] = [];
    const written = new Set<string>();
    this.entries = this.entries.flatMap((entry, position) => {
      const rules = own[position];
      if (!rules || holdsAnchor(entry)) return entry;
      made.push(rules);
      // Rules that were apart, as for each host name, may now be one.
      const fresh = rules.filter((rule) => written.size < written.add(signatureOf(rule)).size);
      return fresh.map((rule, nth) => entryOf(rule, nth === 0 ? commentsOf(entry) : ''));
    });
    this.changed ||= made.length > 0;
    return made;
  }

  /**
   * Each goes before the first rule that sorts after it. One that differs from a rule here only in its list of tests
   * adds to that list. Gives the number of rules that were added or lengthened.
   */
  add(rules: readonly WrittenRule[]): number {
    const kindOf = ({ scope, reason: _, ...rule }: WrittenRule) =>
      `${Array.isArray(scope) || scope}${signatureOf(rule)}`;
    const templates = new Set(rules.map(({ template }) => template));
    const similar = this.entries.filter(({ rule }) => templates.has(rule.template));
    const present = new Map(similar.map((entry) => [kindOf(entry.rule), entry]));
    const waiting: [string, Entry][] = [];
    let lengthened = 0;
    for (const rule of rules) {
      const entry = present.size > 0 ? present.get(kindOf(rule)) : undefined;
      if (!entry || (rule.scope && holdsAnchor(entry))) waiting.push([sortKey(rule), entryOf(rule)]);
      else if (rule.scope && entry.rule.scope) {
        const scope = [...new Set([...entry.rule.scope, ...rule.scope])].sort();
        if (scope.length === entry.rule.scope.length) continue;
        Object.assign(entry, entryOf({ ...entry.rule, scope }, commentsOf(entry)));
        lengthened++;
      }
    }
    const count = waiting.length + lengthened;
    waiting.sort(([a], [b]) => Number(a < b) - Number(a > b));
    const merged: Entry[] = [];
    for (const entry of this.entries) {
      const key = waiting.length > 0 ? sortKey(entry.rule) : '';
      while (waiting.length > 0 && (waiting.at(-1)?.[0] as string) < key) merged.push(waiting.pop()?.[1] as Entry);
      merged.push(entry);
    }
    this.entries = [...merged, ...waiting.reverse().map(([, entry]) => entry)];
    this.changed ||= count > 0;
    return count;
  }

  private save(): void {
    const { head, opening, tail } = this.layout;
    const list = opening.replace(/(:(?: &\S+)?)(?: \[\])?/, this.size === 0 ? '$1 []' : '$1');
    const lines = [head, list, ...this.entries.map(({ lead, text }) => lead + text), tail].join('');
    const text = this.lineEnd === '\n' ? lines : lines.replaceAll('\n', this.lineEnd);
    if (Buffer.byteLength(text) > MAX_DOCUMENT_BYTES) {
      throw new Trouble(
        'baseline',
        `${this.name} would be over 5 MiB, and was left as it was. Allow the commonest messages by "logger" or "contains" first.`,
      );
    }
    BaselineFile.writing(this.name, () => writeAtomically(this.path, text));
  }
}

/** Making a folder is atomic on every file system. */
function takeLock(lock: string): boolean {
  try {
    mkdirSync(lock);
    return true;
  } catch (error) {
    if (codeOf(error) !== 'EEXIST') throw error;
    const age = Date.now() - (statSync(lock, { throwIfNoEntry: false })?.mtimeMs ?? Date.now());
    if (Math.abs(age) > STALE_LOCK_MS) rmSync(lock, { recursive: true, force: true });
    return false;
  }
}
